package jupyter

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"log"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

// A Connection is the content of the file that tells a kernel where to listen.
type Connection struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"`
	Shell     int    `json:"shell_port"`
	Control   int    `json:"control_port"`
	Stdin     int    `json:"stdin_port"`
	Output    int    `json:"iopub_port"`
	Heartbeat int    `json:"hb_port"`
	Scheme    string `json:"signature_scheme"`
	Key       string `json:"key"`
}

// ReadConnection reads a connection file.
func ReadConnection(path string) (c Connection, err error) {
	content, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(content, &c)
	}
	return c, err
}

// NewLocalConnection writes a connection file for Unix sockets, which lie beside it.
// Its folder must have a short path: macOS allows a socket's 103 bytes.
func NewLocalConnection(path string) (Connection, error) {
	c := Connection{"ipc", filepath.Join(filepath.Dir(path), "s"), 1, 2, 3, 4, 5, "hmac-sha256", rand.Text()}
	content, err := json.Marshal(c)
	if err != nil {
		return c, err
	}
	return c, os.WriteFile(path, content, 0o600)
}

func (c Connection) address(port int) string {
	if c.Transport == "ipc" {
		return fmt.Sprintf("ipc://%s-%d", c.IP, port)
	}
	return fmt.Sprintf("tcp://%s:%d", c.IP, port)
}

// A Channel carries messages of one kind. Any number of goroutines may send on it.
type Channel struct {
	socket  zmq4.Socket
	key     key
	sending sync.Mutex
}

// Send sends a message; a kernel's answer goes to the sender of its request.
// A message for a peer that has gone is dropped.
func (c *Channel) Send(m Message) {
	frames, err := c.key.encode(m)
	if c.socket.Type() == zmq4.Router {
		frames = slices.Concat(m.route, frames)
	}
	c.sending.Lock()
	defer c.sending.Unlock()
	if err == nil {
		err = c.socket.SendMulti(zmq4.NewMsgFrom(frames...))
	}
	if err != nil {
		log.Printf("sending %s: %v", m.Type, err)
	}
}

// Messages yields what arrives until the channel closes, less what is badly signed.
func (c *Channel) Messages() iter.Seq[Message] {
	return func(yield func(Message) bool) {
		for {
			received, err := c.socket.Recv()
			if err != nil || len(received.Frames) == 0 {
				return
			}
			if m, err := c.key.decode(received.Frames); err != nil {
				log.Print(err)
			} else if !yield(m) {
				return
			}
		}
	}
}

// Channels are the four of a kernel, seen from either end.
type Channels struct {
	Shell   *Channel // requests that wait for their turn
	Control *Channel // and those that do not
	Stdin   *Channel // the kernel's questions
	Output  *Channel
}

func (c Connection) channels(shell, control, stdin, output zmq4.Socket) Channels {
	channel := func(socket zmq4.Socket) *Channel { return &Channel{socket: socket, key: key(c.Key)} }
	return Channels{channel(shell), channel(control), channel(stdin), channel(output)}
}

// open calls Listen or Dial on each socket.
func (all Channels) open(c Connection, open func(zmq4.Socket, string) error) error {
	return errors.Join(
		open(all.Shell.socket, c.address(c.Shell)), open(all.Control.socket, c.address(c.Control)),
		open(all.Stdin.socket, c.address(c.Stdin)), open(all.Output.socket, c.address(c.Output)))
}

// Close closes the channels.
func (all Channels) Close() {
	for _, channel := range []*Channel{all.Shell, all.Control, all.Stdin, all.Output} {
		_ = channel.socket.Close() // its peer may have gone first
	}
}

// Listen opens a kernel's channels, and answers heartbeats until ctx ends.
func Listen(ctx context.Context, c Connection) (Channels, error) {
	all := c.channels(zmq4.NewRouter(ctx), zmq4.NewRouter(ctx), zmq4.NewRouter(ctx), zmq4.NewPub(ctx))
	heart := zmq4.NewRep(ctx)
	if err := errors.Join(all.open(c, zmq4.Socket.Listen), heart.Listen(c.address(c.Heartbeat))); err != nil {
		return all, err
	}
	go func() {
		for ctx.Err() == nil {
			if beat, err := heart.Recv(); err == nil {
				_ = heart.Send(beat) // whoever asked has gone
			}
		}
	}()
	return all, nil
}

// dial connects to a kernel's channels, and waits for it to open them until ctx ends.
func dial(ctx context.Context, c Connection) (Channels, error) {
	// A kernel sends its questions to the name under which the request came.
	options := []zmq4.Option{
		zmq4.WithID(zmq4.SocketIdentity(rand.Text())), zmq4.WithDialerRetry(10 * time.Millisecond), zmq4.WithDialerMaxRetries(-1),
	}
	dealer := func() zmq4.Socket { return zmq4.NewDealer(ctx, options...) }
	all := c.channels(dealer(), dealer(), dealer(), zmq4.NewSub(ctx, options...))
	if err := all.open(c, zmq4.Socket.Dial); err != nil {
		return all, err
	}
	return all, all.Output.socket.SetOption(zmq4.OptionSubscribe, "")
}
