package main

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/validation/internal/cases"
)

// releaseCommit is also the commit with which .ci/api compares the API.
//
//go:embed release.txt
var releaseCommit string

// allowedSlowdown is the project's limit on a time over the release's.
const allowedSlowdown = 1.1

// againstRelease returns an entry that times each case by the working tree and by the release.
func againstRelease(names ...string) func(*bench) error {
	return func(b *bench) error {
		for _, name := range names {
			c, err := cases.Load(b.root, name)
			if err != nil {
				return err
			}
			for _, method := range []string{planewave, gcalb} {
				runs, err := b.solve(job{of: c, method: method}, job{of: c, method: method, release: true})
				if err != nil {
					return err
				}
				current, released := runs[0], runs[1]
				l := growth(name+", "+method, current.seconds, released.seconds, atMost(allowedSlowdown))
				l.wrong = current.wrong || released.wrong
				b.show(l)
				if l.wrong {
					b.note("errors: ours %s; the release's %s", current.errors, released.errors)
				}
			}
		}
		return nil
	}
}

// gain is a speed-up that is wanted of a method over one of the release's.
type gain struct {
	name, method, released string
	goal                   float64
}

func gainsOverRelease(gains ...gain) func(*bench) error {
	return func(b *bench) error {
		for _, g := range gains {
			c, err := cases.Load(b.root, g.name)
			if err != nil {
				return err
			}
			runs, err := b.solve(job{of: c, method: g.method}, job{of: c, method: g.released, release: true})
			if err != nil {
				return err
			}
			b.show(speedUp(fmt.Sprintf("%s, %s over the release's %s", g.name, g.method, g.released), runs[0], runs[1], atLeast(g.goal)))
		}
		return nil
	}
}

// releaseBinary builds the release's gcalb with the given build tags, on first use.
func (b *bench) releaseBinary(tags string) (string, error) {
	source := filepath.Join(b.scratch, "release")
	path := filepath.Join(source, "gcalb"+tags+".exe")
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	if err := os.MkdirAll(source, 0o700); err != nil {
		return "", err
	}
	archive := source + ".tar"
	for _, command := range [][]string{
		{"git", "archive", "-o", archive, strings.TrimSpace(releaseCommit)},
		{"tar", "-x", "-f", archive, "-C", source},
		{"go", "build", "-C", source, "-tags", tags, "-o", path, "./cmd/gcalb"},
	} {
		if _, _, err := b.execute(command...); err != nil {
			return "", fmt.Errorf("building the release: %w", err)
		}
	}
	return path, nil
}

// releaseSettings returns the overrides that leave out work which neither the release nor a peer does.
func releaseSettings(c *cases.Case) ([]string, error) {
	deck, err := inputs.Load(c.Deck)
	if err != nil {
		return nil, err
	}
	if deck.Problem.Model.Interacting {
		return []string{"scf.stability=off"}, nil
	}
	return nil, nil
}
