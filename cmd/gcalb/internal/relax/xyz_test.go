package relax

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/gcalb/gcalb/inputs"
)

func TestAFrameKeepsTheChargeAndTheSpin(t *testing.T) {
	load := func(text []byte) *inputs.Deck {
		name := filepath.Join(t.TempDir(), "ion.xyz")
		if err := os.WriteFile(name, text, 0o666); err != nil {
			t.Fatal(err)
		}
		deck, err := inputs.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		return deck
	}
	path := Path{Fixed: make([][3]bool, 1)}
	path.Add(Move{Positions: [][]float64{{0, 0, 0}}, Forces: [][]float64{{0, 0, 0}}})
	var frame bytes.Buffer
	if err := path.WriteXYZ(&frame, load([]byte("1\ncharge=1 multiplicity=3\nN 0 0 0\n")).Problem.Model, 0); err != nil {
		t.Fatal(err)
	}
	if m := load(frame.Bytes()).Problem.Model; m.States != 4 || m.Magnetization == nil || *m.Magnetization != 2 {
		t.Errorf("%sis not read as triplet N⁺", &frame)
	}
}
