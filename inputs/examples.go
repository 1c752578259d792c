package inputs

import (
	"embed"
	"io/fs"
	"path"
	"slices"
	"strings"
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
		return nil, place{}.errorf("there is no example %s; the nearest is %s, and all are %s",
			quote(name), nearest(stem, Examples()), enumerate(Examples(), "and"))
	}
	return deck, nil
}
