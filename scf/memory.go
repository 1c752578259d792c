package scf

import (
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/projector"
)

// Memory estimates the peak bytes that one process needs for a resolved problem, and returns the
// deck keys that drive the figure.
func Memory(p Problem) (bytes float64, keys []string) { return memoryAt(p, typicalOverlap(p)) }

// paddedArrays is what an isolated cell holds on its padded grid: the kernel, and the work of two threads.
const paddedArrays = 10

// memoryAt is Memory for local orbitals of which overlap live on a point. Dense ones ignore that.
func memoryAt(p Problem, overlap float64) (bytes float64, keys []string) {
	// The collector lets a small heap double; a large one it is asked to keep tight.
	const program, looseGarbage, garbage = 16e6, 150e6, 1.15
	m := p.Model
	points, states := product(m.Grid), expectedStates(m)
	keys = []string{"cell.grid", "cell.repeat", "model.states"}
	if m.Window != nil {
		keys[2] = "model.window"
	}
	if p.startsLocal() {
		live := 8 * localNumbers(p, overlap)
		return program + garbage*live + min(live/2, looseGarbage), append(keys, "projector.accuracy", "projector.elements")
	}
	block := states + max(4, states/10)
	onGrid := 12.0 + 8*float64(m.EmptyStates) // functions held on the grid
	if m.Isolated && m.Interacting {
		onGrid += paddedArrays * math.Pow(2, float64(len(m.Grid)))
	}
	numbers := 0.0
	if m.Interacting {
		onGrid += 2*float64(p.Mixing.History) + projectorCount(m)
		if m.ExchangeFraction > 0 {
			onGrid += states * (8 + 1.5*float64(outerHistory(m)))
		} else {
			onGrid += states * 12 // the stability analysis
		}
	}
	if p.Projector.Method == projector.Planewave || p.Projector.Method == projector.Optimal {
		// LOBPCG holds the states, three blocks and their images. From a coarse grid's start a linear
		// model often needs no step, and touches half of that.
		if onGrid += 4.5 * block; m.Interacting {
			onGrid += 3 * block
		}
		numbers += 60 * block * block
	}
	if p.Projector.Method != projector.Planewave {
		keys = append(keys, "projector.elements", "projector.basis_per_element", "projector.lgl_points")
		size, elements := float64(p.Projector.StartingSize(int(states))), product(p.Projector.Elements)
		order := size * elements
		// The sparse factor fills in on separators, which are planes of elements.
		separator := size * math.Pow(elements, 1-1/float64(len(m.Grid)))
		bases := 1.3
		if m.Interacting {
			bases, onGrid = 2.3, onGrid+4*block+8*size+150
			numbers += 4 * order * block
		}
		onGrid += 2 * (size + 5)
		numbers += bases*order*product(p.Projector.LGLPoints) + order*(4*block+40*size) + min(20*separator*separator, 3*order*order)
	}
	if m.KPoints != nil {
		keys = append(keys, "cell.kpoints")
	}
	live := 8 * (numbers + onGrid*points) * meshFactor(m)
	return program + garbage*live + min(live/2, looseGarbage), keys
}

// meshFactor returns how many times the orbitals of Γ a mesh has: twice the states of twice the length
// at each k-point that time reversal leaves.
func meshFactor(m hamiltonian.Model) (factor float64) {
	channels := m.Channels()
	for _, c := range channels {
		if c.Spin == channels[0].Spin {
			factor += float64(c.Components() * c.Components())
		}
	}
	return factor
}

// localNumbers counts what the local solver holds at its peak.
func localNumbers(p Problem, overlap float64) float64 {
	m := p.Model
	size, elements := float64(p.Projector.StartingSize(m.States)), product(p.Projector.Elements)
	// Each sample has some six functions for its correction, and the orbitals three copies.
	onGrid := 100 + 6*(size+5) + 3*overlap
	if m.Interacting {
		onGrid += 2*float64(p.Mixing.History) + min(projectorCount(m), 4*overlap)
	}
	if m.Interacting && m.ExchangeFraction > 0 {
		onGrid += overlap * (4 + 1.5*localHistory)
	}
	return onGrid*product(m.Grid) + elements*(2.3*size*product(p.Projector.LGLPoints)+(30*size+8*overlap)*(overlap+size))
}

// outerHistory returns the depth of DIIS: as deep as 800 MB allow, since each entry holds three copies
// of the orbitals in single precision, but enough to accelerate. More than 8 gain nothing.
func outerHistory(m hamiltonian.Model) int {
	return int(min(max(8e8/(12*expectedStates(m)*product(m.Grid)*meshFactor(m)), 4), 8))
}

// descentHistory returns the depth of L-BFGS, whose entries hold three copies. It takes the memory
// that DIIS has released.
func descentHistory(m hamiltonian.Model) int {
	return int(min(max(8e8/(24*expectedStates(m)*product(m.Grid)*meshFactor(m)), 2), 30))
}

// expectedStates estimates how many states a run keeps: a window or a temperature adds the free
// states up to its highest wave.
func expectedStates(m hamiltonian.Model) float64 {
	if m.Window == nil && m.Temperature == 0 {
		return float64(m.States)
	}
	cell := m.Cell()
	free := [...]float64{1, math.Pi / 4, math.Pi / 6}[cell.Dimensions()-1]
	for axis := range cell.Dimensions() {
		free *= max(cell.PointsFor(axis, m.HighestWave()), 1)
	}
	return min(max(free, float64(m.States)), product(m.Grid))
}

func projectorCount(m hamiltonian.Model) float64 {
	count := 0
	for _, ion := range m.Ions {
		if ion.Pseudopotential != nil {
			for l, channel := range ion.Pseudopotential.Channels {
				count += (2*l + 1) * len(channel.Coupling)
			}
		}
	}
	return float64(count)
}
