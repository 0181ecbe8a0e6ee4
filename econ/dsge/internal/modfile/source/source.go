// Package source holds the text of model files and the errors that point into it.
package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/econb/econb/internal/home"
)

// MaxBytes is the size of the largest file that is read.
const MaxBytes = 4 << 20

// MaxName is the length of the longest name.
const MaxName = 100

// Line is one line of a file, without its ending.
type Line struct {
	File   string
	Number int
	Text   string
	// Extension marks a line that stands under `@#ifdef ECONB`, which Dynare never sees.
	Extension bool
}

// Read returns the content of a file, or just enough of it for Split to refuse it.
func Read(path string) ([]byte, error) {
	file, err := home.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, MaxBytes+1))
}

// Split decodes a file and cuts it into lines. It accepts UTF-8, UTF-16 with a
// byte-order mark and Windows-1252 (so Latin-1), and any line ending.
func Split(name string, content []byte) ([]Line, error) {
	if len(content) > MaxBytes {
		return nil, fmt.Errorf("%s: the file is larger than the limit of %d MiB", name, MaxBytes>>20)
	}
	if bytes.HasPrefix(content, []byte{0xff, 0xfe}) || bytes.HasPrefix(content, []byte{0xfe, 0xff}) {
		if decoded, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(content); err == nil {
			content = decoded
		}
	}
	text := strings.TrimPrefix(string(content), "\ufeff")
	text = strings.TrimSuffix(text, "\x1a") // the end-of-file mark of DOS editors
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	lines := make([]Line, 0, strings.Count(text, "\n")+1)
	for line := range strings.SplitSeq(strings.TrimSuffix(text, "\n"), "\n") {
		if !utf8.ValidString(line) {
			line, _ = charmap.Windows1252.NewDecoder().String(line) // every byte decodes
		}
		lines = append(lines, Line{File: name, Number: len(lines) + 1, Text: line})
	}
	return lines, nil
}

// Error is a fault at a place in a model file.
type Error struct {
	File         string
	Line, Column int    // both from 1; the column counts characters
	Text         string // the line, after macro expansion
	Message      string
}

// Errorf returns an error at a byte offset of the line.
func (l Line) Errorf(offset int, format string, args ...any) *Error {
	column := utf8.RuneCountInString(l.Text[:min(offset, len(l.Text))]) + 1
	return &Error{File: l.File, Line: l.Number, Column: column, Text: l.Text, Message: fmt.Sprintf(format, args...)}
}

// Error returns the place and the message, then the line with a mark under the column.
func (e *Error) Error() string {
	head := fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message)
	if strings.TrimSpace(e.Text) == "" {
		return head
	}
	const reach = 70 // characters shown on either side of the column
	text := []rune(strings.Map(printable, e.Text))
	from, to := max(0, e.Column-1-reach), min(len(text), e.Column+reach)
	return fmt.Sprintf("%s\n    %s\n    %s^", head, string(text[from:to]), strings.Repeat(" ", e.Column-1-from))
}

func printable(r rune) rune {
	if r < ' ' || r == 0x7f {
		return ' '
	}
	return r
}

// Catch, when deferred, turns a panic with an *Error into the function's result.
// The parsers unwind that way; any other panic goes on.
func Catch(err *error) {
	switch failure := recover().(type) {
	case nil:
	case *Error:
		*err = failure
	default:
		panic(failure)
	}
}

// Attempt runs an action and returns the error with which it unwinds, or nil.
func Attempt(action func()) *Error {
	var fault *Error
	errors.As(run(action), &fault)
	return fault
}

func run(action func()) (err error) {
	defer Catch(&err)
	action()
	return nil
}

// IsLetter reports whether c may start a name.
func IsLetter(c byte) bool { return c == '_' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

// IsDigit reports whether c is a decimal digit.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// NameLength returns the length of the name that text starts with, or 0.
func NameLength(text string) int {
	n := 0
	for n < len(text) && (IsLetter(text[n]) || n > 0 && IsDigit(text[n])) {
		n++
	}
	return n
}
