package scf

import (
	"errors"
	"os"
	"reflect"
	"testing"

	"github.com/gcalb/gcalb/internal/dense"
)

// localCheckpoint has two orbitals on the three tiles of savedModel's last axis.
func localCheckpoint() *Checkpoint {
	c := savedCheckpoint()
	c.Orbitals, c.Occupations, c.tiles = dense.New(0, 6), []float64{}, []int{1, 1, 3}
	c.channels = []savedChannel{{
		occupations: []float64{1, 1}, orbitals: dense.Wrap(1, 6, []float64{0.6, 0, 0, 0.8, 1, 0}),
		supportSizes: []float64{2, 1}, supports: []float64{0, 1, 2},
	}}
	return c
}

// A change that breaks this test breaks users' checkpoints, and needs a new format number.
func TestCheckpointOfFormat2StillOpens(t *testing.T) {
	data, err := os.ReadFile("testdata/checkpoint-format2.bin")
	if err != nil {
		t.Fatal(err)
	}
	c, err := decodeCheckpoint(data)
	if err != nil {
		t.Fatal(err)
	}
	if want := localCheckpoint(); !reflect.DeepEqual(c, want) {
		t.Errorf("got %+v\nwant %+v", c, want)
	}
	if err := c.Check(savedModel()); err != nil {
		t.Error(err)
	}
}

func TestCheckFindsImpossibleLocalOrbitals(t *testing.T) {
	for name, damage := range map[string]func(*Checkpoint){
		"a tile beyond the grid": func(c *Checkpoint) { c.channels[0].supports[2] = 3 },
		"a tile twice":           func(c *Checkpoint) { c.channels[0].supports[1] = 0 },
		"half a tile":            func(c *Checkpoint) { c.channels[0].supportSizes[0] = 1.5 },
		"too few values":         func(c *Checkpoint) { c.channels[0].orbitals = dense.New(1, 5) },
		"more tiles than points": func(c *Checkpoint) { c.tiles[0] = 2 },
	} {
		c := localCheckpoint()
		damage(c)
		if err := c.Check(savedModel()); !errors.Is(err, ErrDamagedCheckpoint) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
