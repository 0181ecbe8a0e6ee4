package jupyter

import (
	"context"
	"errors"
	"sync"
	"time"
)

// ErrGone is the error of a request to a kernel that has stopped.
var ErrGone = errors.New("the kernel has stopped")

// A Client drives a kernel.
type Client struct {
	Channels
	ctx context.Context

	mutex   sync.Mutex
	waiting map[string]chan Message // by the ID of the request
}

// Connect returns once a kernel answers. The client lasts until ctx ends. The
// function stray is given each message that answers no [Client.Request] under way.
func Connect(ctx context.Context, connection Connection, stray func(Message)) (*Client, error) {
	channels, err := dial(ctx, connection)
	context.AfterFunc(ctx, channels.Close)
	if err != nil {
		return nil, err
	}
	c := &Client{Channels: channels, ctx: ctx, waiting: map[string]chan Message{}}
	heard := make(chan struct{})
	hear := sync.OnceFunc(func() { close(heard) })
	for _, channel := range []*Channel{c.Shell, c.Control, c.Stdin, c.Output} {
		go func() {
			for m := range channel.Messages() {
				if channel == c.Output {
					hear()
				}
				c.deliver(m, stray)
			}
		}()
	}
	// Output is lost until the subscription has arrived, so ask until some comes.
	for {
		c.Shell.Send(NewMessage("kernel_info_request", nil))
		select {
		case <-heard:
			return c, nil
		case <-ctx.Done():
			return nil, ErrGone
		case <-time.After(100 * time.Millisecond):
		}
	}
}

func (c *Client) deliver(m Message, stray func(Message)) {
	c.mutex.Lock()
	answers := c.waiting[m.ParentID]
	c.mutex.Unlock()
	if answers == nil {
		stray(m)
		return
	}
	select {
	case answers <- m:
	case <-c.ctx.Done():
	}
}

// Request sends a request on the shell channel, and returns its reply once the kernel
// is idle. Meanwhile it gives each output, and each question, to the function output.
func (c *Client) Request(name string, content Content, output func(Message)) (reply Message, err error) {
	request, answers := NewMessage(name+"_request", content), make(chan Message, 16)
	c.mutex.Lock()
	c.waiting[request.ID] = answers
	c.mutex.Unlock()
	defer func() {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		delete(c.waiting, request.ID)
	}()
	c.Shell.Send(request)
	for idle := false; !idle || reply.Type == ""; {
		select {
		case <-c.ctx.Done():
			return reply, ErrGone
		case m := <-answers:
			switch m.Type {
			case name + "_reply":
				reply = m
			case "status":
				idle = m.Text("execution_state") == "idle"
			default:
				output(m)
			}
		}
	}
	return reply, nil
}

// Execute requests that code be run.
func (c *Client) Execute(code string, output func(Message)) (Message, error) {
	return c.Request("execute", Content{"code": code, "silent": false, "store_history": true, "allow_stdin": true}, output)
}

// Interrupt asks the kernel to stop what it is running.
func (c *Client) Interrupt() { c.Control.Send(NewMessage("interrupt_request", nil)) }
