package runstore

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"sync"
	"weak"
)

// handles has the checked, open draws.bin of each [Draws] of this process, by its weak pointer.
// An open file outlasts the removal or replacement of its folder, and is closed when it is collected.
var handles sync.Map

type handle struct {
	blocks
	checked fs.FileInfo // the file when its checksum was taken; nil if the content is in memory
}

// isUnchanged reports whether nothing has written into the file since it was checked.
func (h handle) isUnchanged() bool {
	file, ok := h.content.(*os.File)
	if !ok {
		return true
	}
	now, err := file.Stat()
	return err == nil && now.Size() == h.checked.Size() && now.ModTime().Equal(h.checked.ModTime())
}

func (d *Draws) attach(h handle) *Draws {
	key := weak.Make(d)
	if _, known := handles.Swap(key, h); !known {
		runtime.AddCleanup(d, func(key weak.Pointer[Draws]) { handles.Delete(key) }, key)
	}
	return d
}

// source returns the content to read from: the open file, or else the folder's if that still has these draws.
func (d *Draws) source() (blocks, error) {
	if known, ok := handles.Load(weak.Make(d)); ok && known.(handle).isUnchanged() {
		return known.(handle).blocks, nil
	}
	h, err := d.find()
	if err == nil {
		d.attach(h)
	}
	return h.blocks, err
}

// Locate returns the folder, or an error unless that still holds these draws or chains that go on from them.
func (d *Draws) Locate() (Folder, error) {
	_, err := d.find()
	return d.folder, err
}

func (d *Draws) find() (handle, error) {
	manifest, h, err := d.folder.openLatest(context.Background())
	if err != nil {
		return handle{}, fmt.Errorf("the draws of this fit cannot be read from %s: %w", d.folder, err)
	}
	if stored := manifest.At(d.length); stored == nil || stored.Result.Checksums[drawsFile] != d.checksums[drawsFile] {
		return handle{}, fmt.Errorf("%s holds another run than the one that this fit was made from: call Estimate again", d.folder)
	}
	return h, nil
}
