package proxy

import (
	"os/exec"
	"syscall"
)

// dieWithParent has the system stop a child if the proxy is killed.
func dieWithParent(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM} }
