package kernel

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"time"
)

var errInterrupted = errors.New("interrupted")

// shutdownGrace is how long a child may take to stop. GoNB itself gives a cell five seconds.
const shutdownGrace = 15 * time.Second

// command prepares a child process that is asked to stop, and only later killed, when ctx ends.
func command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = shutdownGrace
	return cmd
}

// output runs cmd and returns what it printed. An error quotes its last lines.
func output(cmd *exec.Cmd) (string, error) {
	var stdout, stderr bytes.Buffer
	cmd.Stdout = &stdout
	if cmd.Stderr == nil {
		cmd.Stderr = &stderr
	} else {
		cmd.Stderr = io.MultiWriter(cmd.Stderr, &stderr)
	}
	if err := cmd.Run(); err != nil {
		return "", failure(cmd, err, stdout.String()+stderr.String())
	}
	return strings.TrimSpace(stdout.String()), nil
}

// offline matches what go and pip print when they cannot reach a server.
var offline = regexp.MustCompile(`(?i)Get "https?:|dial tcp|lookup disabled by GOPROXY|` +
	`connection broken|NewConnectionError|ProxyError|from versions: none|certificate`)

func failure(cmd *exec.Cmd, err error, printed string) error {
	advice := ""
	if offline.MatchString(printed) {
		advice = "\nThe first start downloads Go modules and Python packages. Connect to the network, " +
			"or set HTTPS_PROXY, or GOPROXY and PIP_INDEX_URL for a mirror, and try again."
	}
	return fmt.Errorf("%s: %w%s%s", filepath.Base(cmd.Path), err, lastLines(printed), advice)
}

// lastLines returns the end of text, each line indented on a new line.
func lastLines(text string) string {
	const count = 12
	var quoted strings.Builder
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
	for _, line := range lines[max(0, len(lines)-count):] {
		quoted.WriteString("\n    " + line)
	}
	return quoted.String()
}
