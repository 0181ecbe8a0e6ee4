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

	"github.com/econb/econb/internal/atomicfile"
)

// A Checkpoint is a place for the state of some work. It keeps the last two states, each with a checksum.
// Only the build that wrote a state reads it, so its encoding is no part of the run's format.
type Checkpoint[State any] string

// SearchCheckpoint is the place for the mode search.
func SearchCheckpoint[State any](f Folder) Checkpoint[State] {
	return Checkpoint[State](f.path(checkpointsDir, "search.state"))
}

// PlanCheckpoint is the place for the work that precedes the chains.
func PlanCheckpoint[State any](f Folder) Checkpoint[State] {
	return Checkpoint[State](f.path(checkpointsDir, "plan.state"))
}

// ChainCheckpoint is the place for a chain, counted from 0.
func ChainCheckpoint[State any](f Folder, chain int) Checkpoint[State] {
	return Checkpoint[State](f.path(checkpointsDir, chainName(chain)+".state"))
}

func chainName(chain int) string { return fmt.Sprintf("chain-%d", chain+1) }

const previousSuffix = ".previous"

// Save stores a state. If it fails, the state saved before is still there.
func (c Checkpoint[State]) Save(state *State) error {
	var content bytes.Buffer
	if err := gob.NewEncoder(&content).Encode(state); err != nil {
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
		content, err := os.ReadFile(path)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		end := len(content) - crc32.Size
		if end <= 0 || binary.LittleEndian.Uint32(content[end:]) != crc32.ChecksumIEEE(content[:end]) {
			continue
		}
		state := new(State)
		if gob.NewDecoder(bytes.NewReader(content[:end])).Decode(state) == nil && (usable == nil || usable(state)) {
			return state, nil
		}
	}
	return nil, nil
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

func (f Folder) logPath(chain int) string { return f.path(checkpointsDir, chainName(chain)+".draws") }

// LogReaches reports whether a chain's log is intact up to a mark.
func (f Folder) LogReaches(chain int, mark Mark) bool {
	file, err := os.Open(f.logPath(chain))
	if err != nil {
		return mark.Bytes == 0
	}
	defer file.Close()
	hash := crc32.NewIEEE()
	_, err = io.CopyN(hash, file, mark.Bytes)
	return err == nil && hash.Sum32() == mark.Checksum
}

// OpenLog opens a chain's log for appending at a mark, and drops whatever follows the mark.
func (f Folder) OpenLog(chain int, mark Mark) (*Log, error) {
	if err := os.MkdirAll(f.path(checkpointsDir), 0o755); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(f.logPath(chain), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o644)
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

// logRows returns the rows of all the chains' logs.
func (f Folder) logRows(options Options, columns int) rows {
	return func(each func([]float64) error) error {
		for chain := range options.Chains {
			if err := readLog(f.logPath(chain), options.Draws, columns, each); err != nil {
				return err
			}
		}
		return nil
	}
}

func readLog(path string, count, columns int, each func([]float64) error) error {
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
