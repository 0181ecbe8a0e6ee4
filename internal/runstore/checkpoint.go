package runstore

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/econb/econb/internal/atomicfile"
)

// Work is the folder of the checkpoints and logs that lead to the next result of a run.
type Work string

// Work returns the folder for the work that follows so many stored draws a chain.
func (f Folder) Work(stored int) Work {
	if stored == 0 {
		return Work(f.path(checkpointsDir))
	}
	return Work(f.path(checkpointsDir, fmt.Sprint("after-", stored)))
}

func (w Work) path(name string) string { return filepath.Join(string(w), name) }

// A Checkpoint is a place for the state of some work. It keeps the last two states, each with a checksum.
// Only a build with the same fields in State reads one, so its encoding is no part of the run's format.
type Checkpoint[State any] string

// SearchCheckpoint is the place for the mode search.
func SearchCheckpoint[State any](w Work) Checkpoint[State] {
	return Checkpoint[State](w.path("search.state"))
}

// PlanCheckpoint is the place for the work that precedes the chains.
func PlanCheckpoint[State any](w Work) Checkpoint[State] {
	return Checkpoint[State](w.path("plan.state"))
}

// ChainCheckpoint is the place for a chain, counted from 0.
func ChainCheckpoint[State any](w Work, chain int) Checkpoint[State] {
	return Checkpoint[State](w.path(chainName(chain) + ".state"))
}

// EndCheckpoint is the place for what a finished run needs to go on.
func EndCheckpoint[State any](f Folder) Checkpoint[State] { return Checkpoint[State](f.path(endFile)) }

func chainName(chain int) string { return fmt.Sprintf("chain-%d", chain+1) }

const previousSuffix = ".previous"

// Save stores a state. If it fails, the state saved before is still there.
func (c Checkpoint[State]) Save(state *State) error {
	content := bytes.NewBuffer(layoutOf[State]())
	if err := gob.NewEncoder(content).Encode(state); err != nil {
		return err
	}
	if err := os.Rename(string(c), string(c)+previousSuffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return atomicfile.WriteBytes(string(c), binary.LittleEndian.AppendUint32(content.Bytes(), crc32.ChecksumIEEE(content.Bytes())))
}

// Load returns the newest state that is intact and that usable accepts, or nil. usable may be nil.
func (c Checkpoint[State]) Load(usable func(*State) bool) (*State, error) {
	for _, path := range []string{string(c), string(c) + previousSuffix} {
		content, err := readIntact(path)
		if err != nil {
			return nil, err
		}
		content, isOwn := bytes.CutPrefix(content, layoutOf[State]())
		if state := new(State); isOwn && gob.NewDecoder(bytes.NewReader(content)).Decode(state) == nil && (usable == nil || usable(state)) {
			return state, nil
		}
	}
	return nil, nil
}

// IsForeign reports whether the place holds an intact state of a build with other fields.
func (c Checkpoint[State]) IsForeign() bool {
	for _, path := range []string{string(c), string(c) + previousSuffix} {
		if content, _ := readIntact(path); content != nil {
			return !bytes.HasPrefix(content, layoutOf[State]())
		}
	}
	return false
}

// readIntact returns a checkpoint's content without its checksum, or nil if it is missing or damaged.
func readIntact(path string) ([]byte, error) {
	content, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	end := len(content) - crc32.Size
	if end <= 0 || binary.LittleEndian.Uint32(content[end:]) != crc32.ChecksumIEEE(content[:end]) {
		return nil, nil
	}
	return content[:end], nil
}

// A Mark is the length and checksum of a chain's log at a checkpoint.
type Mark struct {
	Bytes    int64
	Checksum uint32
}

// A Log is the file to which a running chain appends its draws, row by row.
type Log struct {
	file   *os.File
	writer *bufio.Writer
	mark   Mark
	row    []byte
}

const bufferSize = 1 << 16

func (w Work) logPath(chain int) string { return w.path(chainName(chain) + ".draws") }

// LogReaches reports whether a chain's log is intact up to a mark.
func (w Work) LogReaches(chain int, mark Mark) bool {
	file, err := os.Open(w.logPath(chain))
	if err != nil {
		return mark.Bytes == 0
	}
	defer file.Close()
	hash := crc32.NewIEEE()
	_, err = io.CopyN(hash, file, mark.Bytes)
	return err == nil && hash.Sum32() == mark.Checksum
}

// OpenLog opens a chain's log for appending at a mark, and drops whatever follows the mark.
func (w Work) OpenLog(chain int, mark Mark) (*Log, error) {
	if err := os.MkdirAll(string(w), 0o755); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(w.logPath(chain), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o644)
	if err != nil {
		return nil, err
	}
	if err := file.Truncate(mark.Bytes); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &Log{file: file, writer: bufio.NewWriterSize(file, bufferSize), mark: mark}, nil
}

// Append adds a row.
func (l *Log) Append(row []float64) error {
	l.row = appendFloats(l.row[:0], row)
	l.mark = Mark{l.mark.Bytes + int64(len(l.row)), crc32.Update(l.mark.Checksum, crc32.IEEETable, l.row)}
	_, err := l.writer.Write(l.row)
	return err
}

// Commit puts all rows on the disk and returns the mark after them.
func (l *Log) Commit() (Mark, error) {
	if err := l.writer.Flush(); err != nil {
		return Mark{}, err
	}
	return l.mark, l.file.Sync()
}

// Close closes the file. Rows since the last commit may be lost.
func (l *Log) Close() error { return l.file.Close() }

// ReadLog calls each with the rows of a chain's log up to a mark. The row is reused.
func (w Work) ReadLog(chain int, mark Mark, columns int, each func(row []float64)) error {
	return w.readLog(chain, int(mark.Bytes)/(floatSize*columns), columns, func(row []float64) error {
		each(row)
		return nil
	})
}

func (w Work) readLog(chain, count, columns int, each func([]float64) error) error {
	if count == 0 {
		return nil
	}
	path := w.logPath(chain)
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	reader, content, row := bufio.NewReaderSize(file, bufferSize), make([]byte, floatSize*columns), make([]float64, columns)
	for range count {
		if _, err := io.ReadFull(reader, content); err != nil {
			return fmt.Errorf("reading %s: %w", path, err)
		}
		decodeFloats(row, content)
		if err := each(row); err != nil {
			return err
		}
	}
	return nil
}
