// Package jupyter speaks Jupyter's messaging protocol over ZeroMQ, as a kernel
// does ([Listen]) and as the program that drives one does ([Client]).
package jupyter

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"time"
)

// Content is the body of a message.
type Content = map[string]any

// A Message is a request, a reply or an output.
type Message struct {
	ID, Type string
	ParentID string // of the request that it answers
	Content  Content

	route                    [][]byte // back to the sender
	header, parent, metadata []byte
	buffers                  [][]byte
}

type header struct {
	ID       string `json:"msg_id"`
	Type     string `json:"msg_type"`
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Version  string `json:"version"`
}

var (
	session     = rand.Text()
	delimiter   = []byte("<IDS|MSG>")
	emptyObject = []byte("{}")
)

// NewMessage returns a message that answers none.
func NewMessage(kind string, content Content) Message {
	h := header{rand.Text(), kind, session, "econb", time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"), "5.4"}
	encoded, _ := json.Marshal(h) // texts cannot fail
	return Message{ID: h.ID, Type: kind, Content: content, header: encoded, parent: emptyObject, metadata: emptyObject}
}

// Answer returns a reply to m, or an output of it.
func (m Message) Answer(kind string, content Content) Message {
	return m.Adopt(NewMessage(kind, content))
}

// Adopt returns other as an answer to m.
func (m Message) Adopt(other Message) Message {
	other.ParentID, other.parent, other.route = m.ID, m.header, m.route
	return other
}

// Text returns a field of the content, or "" if it is no text.
func (m Message) Text(field string) string {
	text, _ := m.Content[field].(string)
	return text
}

// Flag returns a field of the content, or otherwise if it is neither true nor false.
func (m Message) Flag(field string, otherwise bool) bool {
	if flag, ok := m.Content[field].(bool); ok {
		return flag
	}
	return otherwise
}

// Number returns a field of the content, or 0 if it is no whole number.
func (m Message) Number(field string) int {
	number, _ := m.Content[field].(json.Number)
	n, _ := number.Int64()
	return int(n)
}

// A key signs messages. An empty one signs none.
type key string

func (k key) sign(parts [][]byte) []byte {
	if k == "" {
		return nil
	}
	mac := hmac.New(sha256.New, []byte(k))
	for _, part := range parts {
		mac.Write(part)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

// encode returns the frames of a message, less its route.
func (k key) encode(m Message) ([][]byte, error) {
	content, err := json.Marshal(m.Content)
	if m.Content == nil {
		content = emptyObject
	}
	parts := [][]byte{m.header, m.parent, m.metadata, content}
	return slices.Concat([][]byte{delimiter, k.sign(parts)}, parts, m.buffers), err
}

func (k key) decode(frames [][]byte) (Message, error) {
	at := slices.IndexFunc(frames, func(frame []byte) bool { return bytes.Equal(frame, delimiter) })
	if at < 0 || len(frames) < at+6 {
		return Message{}, errors.New("a message is incomplete")
	}
	parts := frames[at+2 : at+6]
	if k != "" && !hmac.Equal(k.sign(parts), frames[at+1]) {
		return Message{}, errors.New("a message has the wrong signature")
	}
	m := Message{route: frames[:at], header: parts[0], parent: parts[1], metadata: parts[2], buffers: frames[at+6:]}
	var own, parent header
	content := json.NewDecoder(bytes.NewReader(parts[3]))
	content.UseNumber() // so that a number is passed on as it came
	err := errors.Join(json.Unmarshal(m.header, &own), json.Unmarshal(m.parent, &parent), content.Decode(&m.Content))
	m.ID, m.Type, m.ParentID = own.ID, own.Type, parent.ID
	return m, err
}
