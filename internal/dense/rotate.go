package dense

import (
	"math"

	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

const (
	stripWidth   = 32 // columns that the kernel rotates at once
	batchSweeps  = 48 // sweeps recorded before they are applied
	rotateWindow = 96 // rows of a strip that stay in the L1 cache
)

// givens returns the rotation that turns (x, y) into (length, 0).
func givens(x, y float64) (cosine, sine, length float64) {
	squares := x*x + y*y
	if squares < tinySquare {
		if y == 0 {
			return 1, 0, x
		}
		cosine, sine, length = givens(x*0x1p500, y*0x1p500)
		return cosine, sine, length * 0x1p-500
	}
	length = math.Sqrt(squares)
	return x / length, y / length, length
}

// rotatedRows is an orthogonal matrix under sweeps of plane rotations of neighbouring rows. It is kept
// in strips of columns, and takes the sweeps in batches so that a strip meets many while in cache.
type rotatedRows struct {
	order  int
	strips []float64
	angles []float64 // cosine and sine of each recorded rotation
	sweeps []sweep
}

// sweep rotates the rows (i, i+1) for first ≤ i < last, by the angles from offset on.
type sweep struct{ first, last, offset int }

// newRotatedRows starts from the identity of order n.
func newRotatedRows(n int) *rotatedRows {
	r := &rotatedRows{
		order:  n,
		strips: BorrowSlice(ceilDiv(n, stripWidth) * stripWidth * n),
		angles: BorrowSlice(2 * n * batchSweeps)[:0],
		sweeps: make([]sweep, 0, batchSweeps),
	}
	clear(r.strips)
	for i := range n {
		r.strips[(i/stripWidth*n+i)*stripWidth+i%stripWidth] = 1
	}
	return r
}

func (r *rotatedRows) release() {
	ReleaseSlice(r.strips)
	ReleaseSlice(r.angles)
}

// record adds a sweep and returns the space for its cosines and sines, for the caller to fill.
func (r *rotatedRows) record(first, last int) []float64 {
	if len(r.sweeps) == batchSweeps {
		r.flush()
	}
	offset := len(r.angles)
	r.sweeps = append(r.sweeps, sweep{first, last, offset})
	r.angles = r.angles[:offset+2*(last-first)]
	return r.angles[offset:]
}

// flush applies the recorded sweeps. Rotation i of a sweep must follow rotation i+1 of the sweep
// before, so each sweep trails its predecessor by one row through a window that moves down.
func (r *rotatedRows) flush() {
	stripsPerTask := taskWork/(2*stripWidth*len(r.angles)+1) + 1
	parallel.Chunks(ceilDiv(r.order, stripWidth), stripsPerTask, func(from, to int) {
		for index := from; index < to; index++ {
			strip := r.strips[index*stripWidth*r.order:]
			for window := 0; window < r.order+len(r.sweeps); window += rotateWindow {
				for lag, s := range r.sweeps {
					first, last := max(s.first, window-lag), min(s.last, window+rotateWindow-lag)
					if first < last {
						t := rotateTask{strip[first*stripWidth:], r.angles[s.offset+2*(first-s.first):], last - first}
						t.run()
					}
				}
			}
		}
	})
	r.sweeps, r.angles = r.sweeps[:0], r.angles[:0]
}

// gather writes the rotated rows to dst. It restores their unit length, which drifts because the
// rounding of cosines is biased.
func (r *rotatedRows) gather(dst Matrix) {
	r.flush()
	for i := range r.order {
		row := dst.Row(i)
		for j := 0; j < r.order; j += stripWidth {
			copy(row[j:], r.strips[j*r.order+i*stripWidth:][:stripWidth])
		}
		vec.Scale(1/vec.Norm(row), row)
	}
}

// rotateTask rotates the rows (0, 1), (1, 2), …, (count−1, count) of a strip.
type rotateTask struct {
	strip, angles []float64
	count         int
}

func (t *rotateTask) portable() {
	for i := range t.count {
		cosine, sine := t.angles[2*i], t.angles[2*i+1]
		upper := (*[stripWidth]float64)(t.strip[i*stripWidth:])
		lower := (*[stripWidth]float64)(t.strip[(i+1)*stripWidth:])
		for j := range stripWidth {
			upper[j], lower[j] = cosine*upper[j]+sine*lower[j], cosine*lower[j]-sine*upper[j]
		}
	}
}
