package scf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
)

// savedModel has every kind of part that a fingerprint covers.
func savedModel() hamiltonian.Model {
	atom := &hamiltonian.Pseudopotential{Element: "Si", Valence: 4, Radius: 0.44, Local: []float64{-7.3},
		Channels: []hamiltonian.Channel{{Radius: 0.42, Coupling: [][]float64{{5.9, -1.3}, {-1.3, 3.3}}}}}
	return hamiltonian.Model{
		Lengths: []float64{3, 4, 5}, Grid: []int{1, 2, 3}, Interacting: true, States: 2, Occupation: 2,
		Kinetic: 0.5, ExchangeFraction: 0.25, Temperature: 0.01,
		Kernel:    hamiltonian.Kernel{Mu: 0.1, Epsilon0: 2, ZeroMode: 3},
		Wells:     []hamiltonian.Well{{Depth: -1, Sigma: 0.5, Position: []float64{0, 1, 2}}},
		Ions:      []hamiltonian.Ion{{Charge: 1, Sigma: 0.7, Position: []float64{1, 1, 1}}, atom.At([]float64{2, 2, 2})},
		Potential: []float64{1, 2, 3, 4, 5, 6},
	}
}

func savedCheckpoint() *Checkpoint {
	return &Checkpoint{
		Model: Fingerprint(savedModel()),
		History: []Step{{InnerSteps: 2, InnerResiduals: []float64{0.1, 1.0 / 3e5}},
			{Outer: 1, InnerSteps: 1, ExchangeEnergy: -math.Pi, RelativeChange: 1, InnerResiduals: []float64{1e-9}}},
		Density:     []float64{0.1, 0.2, 0.3, 0.4, 0.5, 1e-300},
		Orbitals:    dense.Wrap(2, 6, []float64{1, 2, 3, 4, 5, 6, -1, -2, -3, -4, -5, math.E}),
		Occupations: []float64{1, 0.75},
	}
}

func encodeCheckpoint(t testing.TB, c *Checkpoint) []byte {
	var file bytes.Buffer
	if err := c.Write(&file); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func decodeCheckpoint(data []byte) (*Checkpoint, error) {
	return ReadCheckpoint(bytes.NewReader(data), int64(len(data)))
}

// resealed gives altered contents a checksum that matches them.
func resealed(data []byte) []byte {
	contents := slices.Clone(data[:max(len(data)-checksumSize, 0)])
	return binary.LittleEndian.AppendUint32(contents, crc32.ChecksumIEEE(contents))
}

// A change that breaks this test breaks users' checkpoints, and needs a new format number.
func TestCheckpointOfFormat1StillOpens(t *testing.T) {
	data, err := os.ReadFile("testdata/checkpoint-format1.bin")
	if err != nil {
		t.Fatal(err)
	}
	c, err := decodeCheckpoint(data)
	if err != nil {
		t.Fatal(err)
	}
	if want := savedCheckpoint(); !reflect.DeepEqual(c, want) {
		t.Errorf("got %+v\nwant %+v", c, want)
	}
	if err := c.Check(savedModel()); err != nil {
		t.Error(err)
	}
}

func TestCheckpointKeepsLongPaddedRows(t *testing.T) {
	const points = 2*valuesPerChunk + 5
	for _, states := range []int{0, 3} {
		c := &Checkpoint{Density: make([]float64, points), Orbitals: dense.New(states, points), Occupations: make([]float64, states)}
		for j := range points {
			c.Density[j] = math.Sqrt(float64(j))
			for i := range states {
				c.Orbitals.Set(i, j, math.Sin(float64(i*points+j)))
			}
		}
		if got, err := decodeCheckpoint(encodeCheckpoint(t, c)); err != nil || !reflect.DeepEqual(got, c) {
			t.Errorf("%d states did not come back: %v", states, err)
		}
	}
}

func TestAnyDamageToACheckpointIsFound(t *testing.T) {
	data := encodeCheckpoint(t, savedCheckpoint())
	for i := range data {
		if _, err := decodeCheckpoint(data[:i]); !errors.Is(err, ErrDamagedCheckpoint) {
			t.Fatalf("cut to %d bytes: %v", i, err)
		}
		flipped := slices.Clone(data)
		flipped[i] ^= 1 << (i % 8)
		want := ErrDamagedCheckpoint
		if i/4 == len(checkpointMagic)/4 {
			want = ErrCheckpointFormat
		}
		if _, err := decodeCheckpoint(flipped); !errors.Is(err, want) {
			t.Fatalf("a bit flipped in byte %d: %v", i, err)
		}
	}
	if _, err := decodeCheckpoint(append(data, 0)); !errors.Is(err, ErrDamagedCheckpoint) {
		t.Errorf("a byte added: %v", err)
	}
}

func TestACheckpointCannotClaimMemory(t *testing.T) {
	for _, header := range []string{
		`{"points":100000000,"orbitals":0}`,
		`{"points":2305843009213693952,"orbitals":0}`, // 8 × points wraps around to 0
		`{"points":0,"orbitals":1000000000}`,
		`{"points":1,"orbitals":-1}`,
	} {
		data := binary.LittleEndian.AppendUint32([]byte(checkpointMagic+"\x01\x00\x00\x00"), uint32(len(header)))
		data = resealed(append(data, header+"\x00\x00\x00\x00"...))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := decodeCheckpoint(data)
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, ErrDamagedCheckpoint) || taken > 1<<20 {
			t.Errorf("%s: took %d bytes, with error %v", header, taken, err)
		}
	}
}

type namedTerm struct{ hamiltonian.Term }

func (namedTerm) Name() string { return "mine" }

type namedField struct{ hamiltonian.Field }

func (namedField) Name() string { return "x" }

func TestCheckNamesWhatDiffers(t *testing.T) {
	type model = hamiltonian.Model
	changes := []struct {
		key    string
		change func(*model)
	}{
		{"cell.lengths", func(m *model) { m.Lengths[2] = math.Nextafter(5, 6) }},
		{"cell.grid", func(m *model) { m.Grid = []int{3, 2, 1} }},
		{"model.kind", func(m *model) { m.Interacting = false }},
		{"model.states", func(m *model) { m.States = 1 }},
		{"model.window", func(m *model) { m.Window = []float64{0, 1} }},
		{"model.occupation", func(m *model) { m.Occupation = 1 }},
		{"model.electrons", func(m *model) { m.OddElectrons = true }},
		{"model.kinetic", func(m *model) { m.Kinetic = 1 }},
		{"model.exchange_fraction", func(m *model) { m.ExchangeFraction = 0 }},
		{"model.temperature", func(m *model) { m.Temperature = 0 }},
		{"kernel.mu", func(m *model) { m.Kernel.Mu = 0 }},
		{"kernel.epsilon0", func(m *model) { m.Kernel.Epsilon0 = 1 }},
		{"kernel.zero_mode", func(m *model) { m.Kernel.ZeroMode = 0 }},
		{"wells", func(m *model) { m.Wells[0].Depth = -2 }},
		{"wells", func(m *model) { m.Wells[0].Position[2] = 1 }},
		{"nuclei", func(m *model) { m.Ions[0].Sigma = 1 }},
		{"atoms", func(m *model) { m.Ions[1].Position[0] = 1 }},
		{"atoms", func(m *model) { m.Ions[1].Pseudopotential.Channels[0].Coupling[1][1] = 3 }},
		{"potential.file", func(m *model) { m.Potential[5] = 0 }},
		{"potential.file", func(m *model) { m.Potential = nil }},
		{"cell.lattice", func(m *model) { m.Lattice = [][]float64{{0, 3, 0}, {4, 0, 0}, {0, 0, 5}} }},
		{"cell.kpoints", func(m *model) { m.KPoints = []int{2, 1, 1} }},
		{"cell.boundary", func(m *model) { m.Isolated = true }},
		{"model.spin", func(m *model) { m.Unrestricted = true }},
		{"model.spin", func(m *model) { m.Unrestricted, m.Magnetization = true, new(2) }},
		{"model.functional", func(m *model) { m.Functional = hamiltonian.PBE0 }},
		{"potential.formula", func(m *model) { m.Field = namedField{} }},
		{"term 1", func(m *model) { m.Terms = []hamiltonian.Term{namedTerm{}} }},
	}
	covered := map[string]bool{"EmptyStates": true} // which change no state
	for _, c := range changes {
		m := savedModel()
		c.change(&m)
		err := savedCheckpoint().Check(m)
		if !errors.Is(err, ErrOtherModel) || !strings.Contains(err.Error(), ": "+c.key+" was") || strings.Contains(err.Error(), ";") {
			t.Errorf("%s: %v", c.key, err)
		}
		for i := range reflect.TypeFor[model]().NumField() {
			if !reflect.DeepEqual(reflect.ValueOf(m).Field(i).Interface(), reflect.ValueOf(savedModel()).Field(i).Interface()) {
				covered[reflect.TypeFor[model]().Field(i).Name] = true
			}
		}
	}
	for field := range reflect.TypeFor[model]().Fields() {
		if !covered[field.Name] {
			t.Errorf("nothing shows that Model.%s is in the fingerprint", field.Name)
		}
	}

	same := savedModel()
	same.Wells[0].Position[0] = math.Copysign(0, -1)
	if err := savedCheckpoint().Check(same); err != nil {
		t.Errorf("a position of -0 for 0: %v", err)
	}
}

func TestCheckFindsImpossibleStates(t *testing.T) {
	for name, spoil := range map[string]func(*Checkpoint){
		"short density":      func(c *Checkpoint) { c.Density = c.Density[1:] },
		"infinite density":   func(c *Checkpoint) { c.Density[0] = math.Inf(1) },
		"short orbitals":     func(c *Checkpoint) { c.Orbitals = c.Orbitals.Columns(0, 5) },
		"NaN in an orbital":  func(c *Checkpoint) { c.Orbitals.Set(1, 5, math.NaN()) },
		"too few orbitals":   func(c *Checkpoint) { c.Orbitals, c.Occupations = c.Orbitals.Slice(0, 1), c.Occupations[:1] },
		"spare occupation":   func(c *Checkpoint) { c.Occupations = append(c.Occupations, 0) },
		"NaN occupation":     func(c *Checkpoint) { c.Occupations[0] = math.NaN() },
		"steps out of order": func(c *Checkpoint) { slices.Reverse(c.History) },
	} {
		c := savedCheckpoint()
		spoil(c)
		if err := c.Check(savedModel()); !errors.Is(err, ErrDamagedCheckpoint) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func FuzzReadCheckpoint(f *testing.F) {
	f.Add(encodeCheckpoint(f, savedCheckpoint()))
	f.Add(encodeCheckpoint(f, localCheckpoint()))
	f.Add(encodeCheckpoint(f, &Checkpoint{Density: []float64{1}}))
	f.Fuzz(func(t *testing.T, data []byte) {
		// Without a matching checksum the fuzzer would never get past the reader.
		c, err := decodeCheckpoint(resealed(data))
		if err == nil {
			written := encodeCheckpoint(t, c)
			if again, err := decodeCheckpoint(written); err != nil || !bytes.Equal(encodeCheckpoint(t, again), written) {
				t.Fatalf("what was read does not survive being written: %v", err)
			}
			err = c.Check(savedModel())
		}
		if err != nil && !errors.Is(err, ErrDamagedCheckpoint) && !errors.Is(err, ErrCheckpointFormat) && !errors.Is(err, ErrOtherModel) {
			t.Fatalf("an error without a cause: %v", err)
		}
	})
}
