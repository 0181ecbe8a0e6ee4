package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"
)

// String describes the update in one line, such as "Estimating (sampling): 40%, 1m12s left".
func (u Update) String() string {
	elapsed := u.Elapsed.Round(time.Second)
	if u.Stage != "" {
		u.Label += " (" + inSentence(u.Stage) + ")"
	}
	switch {
	case u.Finished && u.Done == 0 && u.Total > 0:
		return fmt.Sprintf("%s: stopped after %s", u.Label, elapsed)
	case u.Finished && u.Done < u.Total:
		return fmt.Sprintf("%s: stopped at %d%% after %s", u.Label, 100*u.Done/u.Total, elapsed)
	case u.Finished:
		return fmt.Sprintf("%s: done in %s", u.Label, u.Elapsed.Round(100*time.Millisecond))
	case u.AtLeast && u.Left >= time.Second:
		return fmt.Sprintf("%s: %s so far, more than %s left", u.Label, elapsed, u.Left.Truncate(time.Second))
	case u.Total == 0 || u.Left == 0:
		return fmt.Sprintf("%s: %s so far", u.Label, elapsed)
	default:
		return fmt.Sprintf("%s: %d%%, %s left", u.Label, 100*u.Done/u.Total, u.Left.Round(time.Second))
	}
}

// inSentence drops a label's capital, unless it begins an abbreviation such as EM.
func inSentence(label string) string {
	if len(label) > 1 && unicode.IsUpper(rune(label[1])) {
		return label
	}
	return strings.ToLower(label[:1]) + label[1:]
}

// logInterval is the least time between two lines written to a file or a pipe.
const logInterval = 10 * time.Second

// Terminal returns a reporter that rewrites one line of w if w is a terminal,
// and otherwise adds a line now and then, as suits a log.
func Terminal(w io.Writer) Reporter {
	var (
		mutex    sync.Mutex
		loggedAt time.Time
	)
	interactive := isTerminal(w)
	return func(u Update) {
		mutex.Lock()
		defer mutex.Unlock()
		switch {
		case interactive && u.Finished:
			fmt.Fprintf(w, "\r\x1b[K%s\n", u)
		case interactive:
			fmt.Fprintf(w, "\r\x1b[K%s", u)
		case u.Finished || time.Since(loggedAt) >= logInterval:
			loggedAt = time.Now()
			fmt.Fprintln(w, u)
		}
	}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}
