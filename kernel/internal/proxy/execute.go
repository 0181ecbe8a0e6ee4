package proxy

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/econb/econb/kernel/internal/celltext"
	"github.com/econb/econb/kernel/internal/jupyter"
	"github.com/econb/econb/kernel/keep/cell"
)

var errInterrupted = errors.New("the cell has changed no variable. Run it again, and an estimation resumes where it stopped")

// An execution is the running of one cell.
type execution struct {
	*kernel
	request jupyter.Message
	source  *celltext.Source
	ctx     context.Context // ends with an interrupt
	cancel  context.CancelFunc
}

func (k *kernel) execute(request jupyter.Message) jupyter.Content {
	silent := request.Flag("silent", false)
	if !silent && request.Flag("store_history", true) {
		k.prompt++
	}
	e := &execution{kernel: k, request: request}
	e.source = k.sources.Add(request.Text("code"), k.prompt)
	e.ctx, e.cancel = context.WithCancel(context.Background())
	defer e.cancel()
	k.setCurrent(e)
	defer k.setCurrent(nil)
	if !silent {
		e.publish("execute_input", jupyter.Content{"code": e.source.Text, "execution_count": k.prompt})
	}

	err := guarded(e.run)
	if err == nil {
		if e.ctx.Err() != nil { // too late for this cell, but not for those behind it
			k.abortQueued()
		}
		return jupyter.Content{"status": "ok", "execution_count": k.prompt, "user_expressions": jupyter.Content{}, "payload": []any{}}
	}
	k.notebook = k.notebook.AfterFailure(e.source)
	content := e.describe(err)
	e.publish("error", jupyter.Content{"ename": content["ename"], "evalue": content["evalue"], "traceback": content["traceback"]})
	if request.Flag("stop_on_error", true) || e.ctx.Err() != nil {
		k.abortQueued()
	}
	content["execution_count"] = k.prompt
	return content
}

func (k *kernel) setCurrent(e *execution) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.current = e
	_ = os.Remove(cell.InterruptIn(k.dir)) // there is seldom one
}

func (k *kernel) interrupt() {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if k.current != nil {
		_ = os.WriteFile(cell.InterruptIn(k.dir), nil, 0o600) // the signal stops all but a cell that catches it
		k.current.cancel()
	}
}

func (e *execution) run() error {
	c, err := celltext.Parse(e.source)
	if err != nil {
		return err
	}
	if err := e.startGoNB(); err != nil {
		return err
	}
	if !c.HasGo() {
		e.warn(c.Warnings)
	}
	if err := e.runCommands(c.Commands); err != nil || !c.HasGo() {
		return err
	}
	return e.runProgram(c)
}

// send has GoNB execute code, and passes on its output. It returns what that tells of a failure.
func (e *execution) send(code string) (*stderrFilter, error) {
	if e.ctx.Err() != nil {
		return nil, errInterrupted
	}
	p, done := e.gonb.latest(), make(chan struct{})
	defer close(done)
	// GoNB forgets an interrupt that comes while it is building, and signals a program only once.
	defer context.AfterFunc(e.ctx, func() {
		for {
			p.Interrupt()
			select {
			case <-done:
				return
			case <-time.After(100 * time.Millisecond):
			}
		}
	})()
	stderr := &stderrFilter{print: func(text string) { e.print("stderr", e.placesIn(text)) }}
	stdout := &sequencer{print: func(text string) { e.print("stdout", text) }, display: func(m jupyter.Message) { e.Output.Send(e.request.Adopt(m)) }}
	defer stdout.finish()
	reply, err := p.Execute(code, func(m jupyter.Message) {
		switch {
		case m.Type == "execute_input" || m.Type == "error":
		case m.Type == "input_request":
			e.Stdin.Send(e.request.Adopt(m))
		case m.Type == "stream" && m.Text("name") == "stderr" && !strings.HasPrefix(code, "%%writefile"):
			stderr.write(m.Text("text"))
		case m.Type == "stream":
			stdout.printed(m.Text("text"))
		default:
			stdout.displayed(m)
		}
	})
	switch {
	case err != nil:
		return nil, errors.New("GoNB stopped while it ran this cell. The variables are kept, and the next cell starts it again")
	case reply.Text("status") != "ok" && e.ctx.Err() != nil:
		return nil, errInterrupted
	case reply.Text("status") != "ok":
		return nil, e.buildError(reply.Text("evalue"))
	}
	return stderr, nil
}

func (e *execution) publish(kind string, content jupyter.Content) {
	e.Output.Send(e.request.Answer(kind, content))
}

func (e *execution) print(stream, text string) {
	if text != "" {
		e.publish("stream", jupyter.Content{"name": stream, "text": text})
	}
}

func (e *execution) warn(warnings []celltext.Problem) {
	for _, warning := range warnings {
		e.print("stderr", fmt.Sprintf("Warning: %s\n", warning.Describe(e.source)))
	}
}
