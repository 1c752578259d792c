package scf

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/patch"
)

// savedChannel is one channel's density matrix, in the arrays of a checkpoint file.
type savedChannel struct {
	occupations []float64
	// orbitals has a row for each dense orbital. Local ones are one row, tile by tile.
	orbitals hamiltonian.Block
	// supportSizes holds the number of tiles under each local orbital, and supports those tiles.
	supportSizes, supports []float64
}

// setState makes a state the checkpoint's, without copying its orbitals.
func (c *Checkpoint) setState(state *hamiltonian.State, tiles []int) {
	c.Orbitals, c.Occupations, c.channels, c.tiles = hamiltonian.Block{}, nil, nil, nil
	for _, channel := range state.Channels {
		switch p := channel.Matrix.(type) {
		case hamiltonian.DensityMatrix:
			c.channels = append(c.channels, savedChannel{occupations: p.Occupations, orbitals: p.Orbitals})
		case hamiltonian.LocalMatrix:
			c.channels, c.tiles = append(c.channels, saveLocal(p.Orbitals)), tiles
		}
	}
	if len(c.channels) == 1 && c.tiles == nil {
		c.Orbitals, c.Occupations, c.channels = c.channels[0].orbitals, c.channels[0].occupations, nil
	}
}

func saveLocal(set patch.Set) savedChannel {
	saved := savedChannel{occupations: slices.Repeat([]float64{1}, set.Count()), orbitals: dense.Wrap(1, len(set.Data), set.Data)}
	for _, homes := range set.Homes {
		saved.supportSizes = append(saved.supportSizes, float64(len(homes)))
		for _, home := range homes {
			saved.supports = append(saved.supports, float64(home.Part))
		}
	}
	return saved
}

// savedChannels returns the channels, in whichever fields they are. It is empty before step 0 has ended.
func (c *Checkpoint) savedChannels() []savedChannel {
	if c.channels == nil && c.Orbitals.Rows+len(c.Occupations) > 0 {
		return []savedChannel{{occupations: c.Occupations, orbitals: c.Orbitals}}
	}
	return c.channels
}

// matrices returns copies of the density matrices of a checked checkpoint: as local ones on the given
// tiles or, without tiles, as dense ones. It returns none if they cannot be had in that form.
func (c *Checkpoint) matrices(shape, tiles []int) (matrices []hamiltonian.Matrix) {
	if tiles != nil && !slices.Equal(tiles, c.tiles) {
		return nil
	}
	for _, saved := range c.savedChannels() {
		if c.tiles == nil {
			matrices = append(matrices, hamiltonian.DensityMatrix{Orbitals: saved.orbitals.Clone(), Occupations: saved.occupations})
			continue
		}
		set, _ := saved.localOrbitals(patch.NewTiles(shape, c.tiles))
		if tiles == nil {
			matrices = append(matrices, hamiltonian.DensityMatrix{Orbitals: wholeOrbitals(set), Occupations: saved.occupations})
		} else {
			matrices = append(matrices, hamiltonian.LocalMatrix{Orbitals: set.Clone()})
		}
	}
	return matrices
}

// localOrbitals views the saved values as local orbitals, or says why they are none.
func (s savedChannel) localOrbitals(tiles *patch.Tiles) (patch.Set, error) {
	whole := func(x float64, below int) bool { return x >= 0 && x < float64(below) && x == math.Floor(x) }
	supports, rest, values := make([][]int32, len(s.supportSizes)), s.supports, 0
	for i, size := range s.supportSizes {
		if size == 0 || !whole(size, len(rest)+1) {
			return patch.Set{}, damaged("orbital %d lies on %v tiles", i+1, size)
		}
		for k, tile := range rest[:int(size)] {
			if !whole(tile, len(tiles.Widths)) || k > 0 && tile <= rest[k-1] {
				return patch.Set{}, damaged("orbital %d lies on tile %v", i+1, tile)
			}
			supports[i], values = append(supports[i], int32(tile)), values+tiles.Widths[int(tile)]
		}
		rest = rest[int(size):]
	}
	if len(rest) > 0 || len(supports) != len(s.occupations) || s.orbitals.Rows != 1 || values != s.orbitals.Cols {
		return patch.Set{}, damaged("its local orbitals do not fill their tiles")
	}
	return patch.Set{Pattern: patch.NewPattern(len(tiles.Widths), supports), Domain: tiles.Domain}.Over(s.orbitals.Row(0)), nil
}
