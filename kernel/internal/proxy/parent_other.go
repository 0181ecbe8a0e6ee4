//go:build !linux

package proxy

import "os/exec"

// dieWithParent leaves it to Jupyter, which kills a kernel together with its children.
func dieWithParent(*exec.Cmd) {}
