package memgraph

// A blob is a file of arrays without references. It is never changed, and only a program that
// reaches an array reads it. So a frame that shares its notes with a hundred others loads without their numbers.

import (
	"crypto/rand"
	"os"
	"path/filepath"
)

// An array of smallestInBlob bytes or more lies in a blob. From smallestAlone on it
// has one to itself, which can be deleted as soon as the array changes.
const smallestInBlob, smallestAlone = 256, 32 << 10

// writeBlobs stores the arrays that are in no blob yet.
func writeBlobs(nodes []*Node, dir string) error {
	var small []*Node
	var together []byte
	for _, node := range nodes {
		switch {
		case dir == "" || node.blob != "" || node.size() < smallestInBlob || len(node.layout.pointers) > 0:
		case node.size() < smallestAlone:
			small, together = append(small, node), append(together, node.data...)
		default:
			if err := writeBlob([]*Node{node}, node.data, dir); err != nil {
				return err
			}
		}
	}
	if small == nil {
		return nil
	}
	return writeBlob(small, together, dir)
}

func writeBlob(nodes []*Node, content []byte, dir string) error {
	name, place := rand.Text()[:12]+".array", 0
	for _, node := range nodes {
		node.blob, node.place, node.sum = name, place, checksum(node.data)
		place += node.size()
	}
	return os.WriteFile(filepath.Join(dir, name), content, 0o600)
}

// read copies the node's bytes to memory of its size.
func (n *Node) read(dir string, memory []byte) error {
	if n.blob == "" {
		copy(memory, n.data)
		return nil
	}
	file, err := os.Open(filepath.Join(dir, n.blob))
	if err != nil {
		return errDamaged
	}
	defer file.Close()
	if _, err := file.ReadAt(memory, int64(n.place)); err != nil || checksum(memory) != n.sum {
		return errDamaged
	}
	return nil
}
