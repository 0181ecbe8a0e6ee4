package proxy

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/econb/econb/kernel/internal/jupyter"
)

// A gonb is the GoNB behind the proxy.
type gonb struct {
	dir, library, connectionFile string
	stray                        func(jupyter.Message)
	settings                     []string // the commands, such as %cd, that a new process must be given again

	mutex   sync.Mutex
	process *process // the latest
}

type process struct {
	*jupyter.Client
	life      context.Context // ends when the process does
	terminate context.CancelFunc
	module    string // the folder in which it builds
}

// killDelay is how long GoNB may take to stop. It gives an interrupted cell five seconds.
const killDelay = 6 * time.Second

func (g *gonb) latest() *process {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return g.process
}

// start starts GoNB unless it is running, and returns the folder in which it builds.
func (g *gonb) start() (module string, err error) {
	if p := g.latest(); p != nil && p.life.Err() == nil {
		return p.module, nil
	} else if p != nil {
		_ = os.RemoveAll(p.module) // a leftover only wastes space
	}
	p, err := g.launch()
	if err != nil {
		return "", fmt.Errorf("GoNB does not start (%w): run econb doctor", err)
	}
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.process = p
	return p.module, nil
}

func (g *gonb) launch() (*process, error) {
	sockets, err := socketFolder()
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(sockets) // a socket outlives its name
	// GoNB's widgets take the kernel's identity from the file's name.
	connectionFile := filepath.Join(sockets, filepath.Base(g.connectionFile))
	connection, err := jupyter.NewLocalConnection(connectionFile)
	if err != nil {
		return nil, err
	}
	wanted, terminate := context.WithCancel(context.Background())
	cmd := exec.CommandContext(wanted, "gonb", "--kernel", connectionFile, "-raw_error", "-go_work="+g.library)
	cmd.Env, cmd.Stderr = append(os.Environ(), FolderVariable+"="+g.dir), os.Stderr
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(syscall.SIGTERM) }, killDelay
	dieWithParent(cmd)
	life, ended := context.WithCancel(context.Background())
	p := &process{life: life, terminate: terminate}
	started := make(chan error)
	go func() {
		runtime.LockOSThread() // the parent of dieWithParent is a thread
		defer ended()
		started <- cmd.Start()
		_ = cmd.Wait() // its log says why
	}()
	if err = <-started; err == nil {
		p.Client, err = jupyter.Connect(life, connection, g.stray)
	}
	if err == nil {
		err = p.prepare(g.settings)
	}
	if err != nil {
		terminate()
	}
	return p, err
}

// socketFolder makes a folder whose path is short enough for a Unix socket.
func socketFolder() (string, error) {
	const longest = 70
	if len(os.TempDir()) > longest {
		return os.MkdirTemp("/tmp", "econb")
	}
	return os.MkdirTemp("", "econb")
}

// prepare asks for GoNB's folder and gives it the settings.
func (p *process) prepare(settings []string) error {
	_, err := p.Execute(`!printf %s "$GONB_TMP_DIR"`, func(m jupyter.Message) {
		if m.Text("name") == "stdout" {
			p.module += m.Text("text")
		}
	})
	if err == nil && len(settings) > 0 {
		_, err = p.Execute(strings.Join(settings, "\n"), func(jupyter.Message) {})
	}
	return err
}

// forward passes on an answer to a question, or a widget's message.
func (g *gonb) forward(m jupyter.Message) {
	if p := g.latest(); m.Type == "input_reply" {
		p.Stdin.Send(m)
	} else {
		p.Shell.Send(m)
	}
}

func (g *gonb) stop() {
	if p := g.latest(); p != nil {
		p.terminate()
		<-p.life.Done()
		_ = os.RemoveAll(p.module) // it does so itself, unless it was killed
	}
}
