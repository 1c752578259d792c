package dense

import "github.com/gcalb/gcalb/internal/isa"

//go:noescape
func tilesAVX2(task *tileTask)

//go:noescape
func tilesAVX512(task *tileTask)

func (t *tileTask) run() {
	switch isa.Active {
	case isa.AVX512:
		tilesAVX512(t)
	case isa.AVX2:
		tilesAVX2(t)
	default:
		t.portable()
	}
}

//go:noescape
func dotsAVX2(task *dotTask)

//go:noescape
func dotsAVX512(task *dotTask)

func (t *dotTask) run() {
	switch isa.Active {
	case isa.AVX512:
		dotsAVX512(t)
	case isa.AVX2:
		dotsAVX2(t)
	default:
		t.portable()
	}
}

//go:noescape
func rotateAVX2(task *rotateTask)

//go:noescape
func rotateAVX512(task *rotateTask)

func (t *rotateTask) run() {
	switch isa.Active {
	case isa.AVX512:
		rotateAVX512(t)
	case isa.AVX2:
		rotateAVX2(t)
	default:
		t.portable()
	}
}

//go:noescape
func bandAVX2(task *bandTask)

//go:noescape
func bandAVX512(task *bandTask)

func (t *bandTask) run() {
	switch isa.Active {
	case isa.AVX512:
		bandAVX512(t)
	case isa.AVX2:
		bandAVX2(t)
	default:
		t.portable()
	}
}

//go:noescape
func transposeAVX2(task *transposeTask)

func (t *transposeTask) run() {
	if isa.Active == isa.Portable {
		t.portable()
	} else {
		transposeAVX2(t)
	}
}
