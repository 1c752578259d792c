package output

import (
	"errors"
	"io/fs"
	"os"
	"runtime"
	"syscall"
)

// sync puts the folder's names on the disk, without which a power cut could undo a rename. Windows
// and some network file systems cannot do so, nor can a user who may not list the folder.
func (f *Folder) sync() error {
	if runtime.GOOS == "windows" {
		return nil
	}
	folder, err := os.Open(f.path)
	if err == nil {
		err = errors.Join(folder.Sync(), folder.Close())
	}
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return err
}
