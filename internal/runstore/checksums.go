package runstore

import (
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"

	"github.com/econb/econb/internal/atomicfile"
)

// Checksums are the CRC-32 of a run's draw files, in hexadecimal, by the files' names.
type Checksums map[string]string

// checksumOf returns the checksum of what fill writes, or "" if it fails.
func checksumOf(fill func(io.Writer) error) string {
	hash := crc32.NewIEEE()
	if fill(hash) != nil {
		return ""
	}
	return fmt.Sprintf("%08x", hash.Sum32())
}

func copyOf(r io.Reader) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.Copy(w, r)
		return err
	}
}

func writing(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

// fileChecksum returns the checksum of one of the run's files, or "" if it cannot be read.
func (f Folder) fileChecksum(name string) string {
	file, err := os.Open(f.path(name))
	if err != nil {
		return ""
	}
	defer file.Close()
	return checksumOf(copyOf(file))
}

// write writes one of a run's files, and records its checksum.
func (c Checksums) write(f Folder, name string, fill func(io.Writer) error) error {
	return atomicfile.Write(f.path(name), func(w io.Writer) (err error) {
		c[name] = checksumOf(func(hash io.Writer) error {
			err = fill(io.MultiWriter(w, hash))
			return err
		})
		return err
	})
}

// inferChecksums returns those of the whole files of a run that records none. If draws.bin and draws.csv
// disagree, the manifest's posterior means decide between them. binary and text are the files' present checksums.
func (f Folder) inferChecksums(m *Manifest, stored blocks, binary, text string) (Checksums, error) {
	if known := f.Witnesses(m); known != nil && known.Checksums[drawsFile] != "" {
		return known.Checksums, nil
	}
	asText := func(source rows) string {
		return checksumOf(func(w io.Writer) error { return encodeText(w, source, stored.length, m.Result.Columns) })
	}
	count := stored.chains * stored.length
	sums, fromBinary, fromText := Checksums{drawsFile: binary, textDrawsFile: text}, stored.rows(0, count), f.textRows(count, stored.columns)
	if m.Result.Latent != nil {
		sums[latentFile] = f.fileChecksum(latentFile)
	}
	switch {
	case binary != "" && asText(fromBinary) == text:
	case hasMeans(fromText, m.Result.Posterior):
		sums[drawsFile] = checksumOf(func(w io.Writer) error { return encodeBlocks(w, fromText, stored.columns) })
	case binary != "" && hasMeans(fromBinary, m.Result.Posterior):
		sums[textDrawsFile] = asText(fromBinary)
	default:
		return nil, f.bothDamaged()
	}
	return sums, nil
}

// hasMeans reports whether the rows can be read, and have the posterior's means but for rounding.
func hasMeans(source rows, posterior []Statistics) bool {
	const tolerance = 1e-11
	deviations, count := make([]float64, len(posterior)), 0.0
	err := source(func(row []float64) error {
		for i, s := range posterior {
			deviations[i] += row[i] - float64(s.Mean)
		}
		count++
		return nil
	})
	for i, s := range posterior {
		if !(math.Abs(deviations[i]/count) <= tolerance*(math.Abs(float64(s.Mean))+float64(s.StdDev))) {
			return false
		}
	}
	return err == nil
}
