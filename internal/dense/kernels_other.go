//go:build !amd64 && !arm64

package dense

func (t *tileTask) run()      { t.portable() }
func (t *dotTask) run()       { t.portable() }
func (t *rotateTask) run()    { t.portable() }
func (t *bandTask) run()      { t.portable() }
func (t *transposeTask) run() { t.portable() }
