// Package output writes results as files that other programs read. Each appears whole or not at all.
package output

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/natefinch/atomic"
)

// partialSuffix ends the name of a hidden file that is still being written.
const partialSuffix = ".gcalb-partial"

// Folder is a directory that is known to take files. Its methods are safe for concurrent use.
type Folder struct {
	path string

	mutex   sync.Mutex
	written []string
}

// Open creates the directory if need be, proves that it can be written, and clears away the partial
// files of a process that was killed.
func Open(path string) (*Folder, error) {
	folder := &Folder{path: path}
	err := os.MkdirAll(path, 0o777)
	if err == nil {
		err = folder.probe()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write to the folder %s: %w", path, cause(err))
	}
	for _, name := range folder.names() {
		if strings.HasSuffix(name, partialSuffix) {
			_ = os.Remove(folder.Path(name)) // one that stays does no harm
		}
	}
	return folder, nil
}

// probe writes a byte, which a full disk refuses although it may still create a file.
func (f *Folder) probe() error {
	file, err := f.createPartial("probe")
	if err != nil {
		return err
	}
	_, err = file.Write([]byte{0})
	return errors.Join(cause(err), cause(file.Close()), cause(os.Remove(file.Name())))
}

// createPartial leaves the permissions to the umask, where os.CreateTemp would shut out the group.
func (f *Folder) createPartial(name string) (*os.File, error) {
	return os.OpenFile(f.Path("."+name+"."+rand.Text()[:8]+partialSuffix), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// Path returns the path of a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.path, name) }

// Write replaces the named file with what content writes, or leaves it as it was. The writer is
// buffered and keeps its first error, so content need not check each write.
func (f *Folder) Write(name string, content func(io.Writer) error) error {
	if err := f.replace(name, content); err != nil {
		return fmt.Errorf("cannot write %s: %w", f.Path(name), cause(err))
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if !slices.Contains(f.written, name) {
		f.written = append(f.written, name)
	}
	return nil
}

func (f *Folder) replace(name string, content func(io.Writer) error) (err error) {
	file, err := f.createPartial(name)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = file.Close()
			_ = os.Remove(file.Name())
		}
	}()
	buffered := bufio.NewWriterSize(file, 1<<16)
	if err := content(buffered); err != nil {
		return err
	}
	// The data must be on the disk before the name is, or a power cut could leave an empty file.
	for _, finish := range []func() error{buffered.Flush, file.Sync, file.Close} {
		if err := finish(); err != nil {
			return err
		}
	}
	if err := atomic.ReplaceFile(file.Name(), f.Path(name)); err != nil {
		return err
	}
	return f.sync()
}

// Stale lists the files that match one of the patterns but were not written through f.
func (f *Folder) Stale(patterns ...string) []string {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return slices.DeleteFunc(f.names(), func(name string) bool {
		return slices.Contains(f.written, name) || !slices.ContainsFunc(patterns, func(pattern string) bool {
			matches, _ := filepath.Match(pattern, name)
			return matches
		})
	})
}

// names lists the folder as far as it can be read.
func (f *Folder) names() []string {
	entries, _ := os.ReadDir(f.path)
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names
}

// cause strips the name of a partial file, which means nothing to a user, from an error.
func cause(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return path.Err
	}
	if link, ok := errors.AsType[*os.LinkError](err); ok {
		return link.Err
	}
	return err
}
