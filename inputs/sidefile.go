package inputs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/inputs/internal/syntax"
)

// readUpTo reads at most limit bytes of a file, which may be a pipe.
func readUpTo(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, limit))
	return data, errors.Join(err, file.Close())
}

// readSideFile reads the file that a key names. The place that it returns is that file's.
func (doc *document) readSideFile(given entry, limit int64) ([]byte, source.Place, error) {
	path := given.value.(string)
	if strings.ContainsFunc(path, unicode.IsControl) {
		return nil, source.Place{}, given.at.Errorf("%s holds a control character; %s", phrase.Quote(path), syntax.BackslashAdvice)
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(doc.dir, path)
	}
	data, err := readRegularFile(path, limit)
	if errors.Is(err, os.ErrNotExist) && !filepath.IsAbs(given.value.(string)) {
		return nil, source.Place{}, given.at.Errorf("cannot read %s: no such file (a path is relative to the deck's folder)", path)
	}
	if err != nil {
		return nil, source.Place{}, given.at.Errorf("cannot read %s: %s", path, systemCause(err))
	}
	return data, source.Place{File: path, Key: given.at.Key}, nil
}

// readRegularFile refuses pipes and devices, which can block for ever and cannot be read twice.
func readRegularFile(path string, limit int64) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a regular file")
	case info.Size() > limit:
		return nil, errors.New("it is larger than the limit of " + phrase.Counted(int(limit>>20), "MiB", "MiB"))
	}
	return os.ReadFile(path)
}

// systemCause drops the operation and the path from a file error, as the message names the file already.
func systemCause(err error) string {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err.Error()
	}
	return err.Error()
}
