package dense

import "slices"

// PanelWidth is the largest number of columns that Recur takes, and the most efficient one.
const PanelWidth = 32

// BlockSparse is a square matrix of dense blocks.
type BlockSparse struct {
	offsets []int
	rows    [][]block
}

// block covers the columns [start, start+size) of a block row. Its rows have no padding.
type block struct {
	values      []float64
	start, size int
}

// NewBlockSparse returns a zero matrix whose block row and block column i span the indices
// [offsets[i], offsets[i+1]).
func NewBlockSparse(offsets []int) *BlockSparse {
	if len(offsets) == 0 || offsets[0] != 0 || !slices.IsSorted(offsets) {
		panic("dense: block offsets must ascend from zero")
	}
	return &BlockSparse{slices.Clone(offsets), make([][]block, len(offsets)-1)}
}

// Block views a block, which is created zero on first use. Calls for different rows may run at
// the same time.
func (s *BlockSparse) Block(row, col int) Matrix {
	height, start, size := s.offsets[row+1]-s.offsets[row], s.offsets[col], s.offsets[col+1]-s.offsets[col]
	if height == 0 || size == 0 {
		return Matrix{Rows: height, Cols: size}
	}
	index := slices.IndexFunc(s.rows[row], func(b block) bool { return b.start == start })
	if index < 0 {
		index = len(s.rows[row])
		s.rows[row] = append(s.rows[row], block{Zeros(height * size), start, size})
	}
	return Wrap(height, size, s.rows[row][index].values)
}

// Recur sets next = alpha·s·current + beta·current + gamma·previous, on one thread. The panels
// hold up to PanelWidth vectors as columns. The panel next may be previous but not current, and
// previous is ignored if gamma is zero.
func (s *BlockSparse) Recur(next, current, previous Matrix, alpha, beta, gamma float64) {
	if gamma == 0 {
		previous = next
	}
	order, width := s.offsets[len(s.rows)], next.Cols
	for _, panel := range [...]*Matrix{&next, &current, &previous} {
		if panel.mustFit(); panel.Rows != order || panel.Cols != width || width > PanelWidth {
			panic("dense: shapes differ")
		}
	}
	g := activeGeometry()
	t := recurTask{
		nextStride: next.Stride, currentStride: current.Stride, previousStride: previous.Stride,
		alpha: alpha, beta: beta, gamma: gamma,
	}
	for row, blocks := range s.rows {
		top, height := s.offsets[row], s.offsets[row+1]-s.offsets[row]
		t.blocks, t.upcoming = blocks, blocks
		if row+1 < len(s.rows) && len(s.rows[row+1]) >= len(blocks) {
			t.upcoming = s.rows[row+1]
		}
		t.currentAhead = height * current.Stride
		for t.rowInBlock = 0; t.rowInBlock < height; t.rowInBlock += t.rows {
			t.row, t.rows = top+t.rowInBlock, nextTileRows(height-t.rowInBlock)
			for j := 0; j < width; j += g.tileCols {
				t.cols = min(g.tileCols, width-j)
				t.shape, t.mask = g.tileShape(t.rows, t.cols)
				t.next, t.current, t.previous = next.Data[j:], current.Data[j:], previous.Data[j:]
				if len(blocks) > 0 {
					t.run()
				} else {
					t.portable()
				}
				t.currentAhead += lineSize
			}
		}
	}
}

// recurTask is one tile of Recur, whose sums stay in registers through all blocks of its row.
type recurTask struct {
	blocks                                    []block
	next, current, previous                   []float64
	nextStride, currentStride, previousStride int
	alpha, beta, gamma                        float64
	row, rowInBlock, rows, cols               int
	shape                                     int // see geometry.tileShape
	mask                                      *int64

	upcoming     []block // to prefetch, at least as many as blocks
	currentAhead int     // prefetch distance
}

func (t *recurTask) portable() {
	for i := range t.rows {
		var sums [PanelWidth]float64
		for _, b := range t.blocks {
			weights := b.values[(t.rowInBlock+i)*b.size:]
			addRowProduct(sums[:t.cols], weights, 1, t.current[b.start*t.currentStride:], t.currentStride, b.size)
		}
		row := t.row + i
		for j, sum := range sums[:t.cols] {
			sum = t.alpha*sum + t.beta*t.current[row*t.currentStride+j]
			if t.gamma != 0 {
				sum += t.gamma * t.previous[row*t.previousStride+j]
			}
			t.next[row*t.nextStride+j] = sum
		}
	}
}
