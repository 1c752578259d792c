package dense

import "github.com/gcalb/gcalb/internal/isa"

//go:noescape
func tilesNEON(task *tileTask)

func (t *tileTask) run() {
	if isa.Active == isa.NEON {
		tilesNEON(t)
	} else {
		t.portable()
	}
}

//go:noescape
func dotsNEON(task *dotTask)

func (t *dotTask) run() {
	if isa.Active == isa.NEON {
		dotsNEON(t)
	} else {
		t.portable()
	}
}

//go:noescape
func rotateNEON(task *rotateTask)

func (t *rotateTask) run() {
	if isa.Active == isa.NEON {
		rotateNEON(t)
	} else {
		t.portable()
	}
}

//go:noescape
func bandNEON(task *bandTask)

func (t *bandTask) run() {
	if isa.Active == isa.NEON {
		bandNEON(t)
	} else {
		t.portable()
	}
}

//go:noescape
func transposeNEON(task *transposeTask)

func (t *transposeTask) run() {
	if isa.Active == isa.NEON {
		transposeNEON(t)
	} else {
		t.portable()
	}
}
