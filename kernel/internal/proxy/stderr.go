package proxy

import (
	"regexp"
	"strings"
)

var (
	// exitReport is how GoNB tells of a process that has failed: in a piece of its own, after all other output.
	exitReport = regexp.MustCompile(`^(?:\^C\n)?(exit status \d+|signal: .+)\n$`)
	// crashStart is how the Go runtime begins its last words.
	crashStart = regexp.MustCompile(`panic: |fatal error: |runtime: goroutine stack exceeds|runtime: out of memory`)
)

// A stderrFilter passes on what a process writes to standard error. It holds back what may be the
// dump of a crash, or GoNB's report of the exit, until the end shows whether the cell only printed it.
type stderrFilter struct {
	print func(string)
	dump  strings.Builder
	last  string // the latest piece, if it looks like an exit report
}

// longestDump is more than the runtime writes. A program that has written this much after the word "panic:" is alive.
const longestDump = 1 << 20

func (f *stderrFilter) write(piece string) {
	earlier := f.last
	if f.last = ""; exitReport.MatchString(piece) {
		f.last, piece = piece, ""
	}
	text := earlier + piece
	if start := crashStart.FindStringIndex(text); start != nil && f.dump.Len() == 0 {
		f.print(text[:start[0]])
		f.dump.WriteString(text[start[0]:])
	} else if f.dump.Len() > 0 {
		f.dump.WriteString(text)
	} else {
		f.print(text)
	}
	if f.dump.Len() > longestDump {
		f.print(f.takeDump())
	}
}

// exit returns how GoNB seems to say that the process ended, or "" if it says nothing.
func (f *stderrFilter) exit() string {
	if match := exitReport.FindStringSubmatch(f.last); match != nil {
		return match[1]
	}
	return ""
}

func (f *stderrFilter) takeDump() string {
	defer f.dump.Reset()
	return f.dump.String()
}

// release prints all that was held back.
func (f *stderrFilter) release() { f.print(f.takeDump() + f.last) }

// releaseLessExit prints what was held back of a process that has failed, but not the report of that.
func (f *stderrFilter) releaseLessExit() { f.print(f.takeDump()) }
