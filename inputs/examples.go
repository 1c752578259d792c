package inputs

import (
	"embed"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

//go:embed examples/*.toml
var examples embed.FS

// Examples returns the names of the example decks, sorted.
func Examples() []string {
	files, _ := fs.Glob(examples, "examples/*.toml") // Only a malformed pattern fails.
	names := make([]string, len(files))
	for i, file := range files {
		names[i] = strings.TrimSuffix(path.Base(file), ".toml")
	}
	slices.Sort(names)
	return names
}

// Example returns the text of an example deck.
func Example(name string) ([]byte, error) {
	stem := strings.TrimSuffix(strings.ToLower(name), ".toml")
	deck, err := examples.ReadFile("examples/" + stem + ".toml")
	if err != nil {
		return nil, publicError(source.Place{}.Errorf("there is no example %s; the nearest is %s, and all are %s",
			phrase.Quote(name), nearest(stem, Examples()), phrase.Enumerate(Examples(), "and")))
	}
	return deck, nil
}
