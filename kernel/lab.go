package kernel

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// LabOptions are the choices of [Lab]. The zero value is the usual one.
type LabOptions struct {
	// IP is the address to listen on: loopback by default. Whoever can reach the
	// server and has its token can run any program as this user.
	IP string
	// Port is the port to listen on; 0 takes JUPYTER_PORT, or else the first free one from 8888.
	Port int
	// NoBrowser keeps Lab from opening the page in the user's browser.
	NoBrowser bool
	// Ready, if not nil, is called with the server's address, token included, once it answers.
	Ready func(url string)
}

// Lab copies into dir those of [Notebooks] that are not there, and serves
// JupyterLab on it until ctx ends or the server is shut down from its menu.
// The server asks for a token: JUPYTER_TOKEN or the content of JUPYTER_TOKEN_FILE, and else a random one.
func Lab(ctx context.Context, dir string, options LabOptions) error {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	if port := os.Getenv("JUPYTER_PORT"); port != "" && options.Port == 0 {
		if options.Port, err = strconv.Atoi(port); err != nil || options.Port < 0 || options.Port > 65535 {
			return fmt.Errorf("JUPYTER_PORT is %q, but a port is a number from 1 to 65535", port)
		}
	}
	if err := copyNotebooks(dir); err != nil {
		return fmt.Errorf("copying the notebooks: %w", err)
	}
	e, err := setUp(ctx, needs{jupyter: true})
	if err != nil {
		return err
	}
	args := []string{"--ip", cmp.Or(options.IP, "127.0.0.1"), "--port", strconv.Itoa(options.Port)}
	if !options.NoBrowser {
		args = append(args, "--browser")
	}
	cmd, cleanUp, err := e.script(ctx, "lab.py", args...)
	if err != nil {
		return err
	}
	defer cleanUp()
	log, err := e.newLog()
	if err != nil {
		return err
	}
	defer log.Close()
	cmd.Dir, cmd.Stderr = dir, log
	if file := os.Getenv("JUPYTER_TOKEN_FILE"); file != "" { // the server runs in another folder
		if file, err = filepath.Abs(file); err != nil {
			return err
		}
		cmd.Env = append(cmd.Env, "JUPYTER_TOKEN_FILE="+file)
	}
	if err := serve(cmd, options.Ready); err != nil && ctx.Err() == nil {
		printed, _ := os.ReadFile(log.Name())
		return fmt.Errorf("JupyterLab stopped (%w):%s\nThe whole log is in %s", err, lastLines(string(printed)), log.Name())
	}
	return os.Remove(log.Name())
}

// serve runs lab.py to its end. The script prints one line, its address.
func serve(cmd *exec.Cmd, ready func(url string)) error {
	address, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	// The server stops when this pipe closes, so it cannot outlive a killed econb.
	if _, err := cmd.StdinPipe(); err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	if line, err := bufio.NewReader(address).ReadString('\n'); err == nil && ready != nil {
		ready(strings.TrimSpace(line))
	}
	return cmd.Wait()
}

// newLog opens a file for a server's log. It may hold the token, so only its owner can read it.
func (e *environment) newLog() (*os.File, error) {
	dir := filepath.Join(e.home, "jupyter")
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	return os.CreateTemp(dir, "lab-*.log")
}
