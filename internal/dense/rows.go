package dense

import "github.com/gcalb/gcalb/internal/parallel"

// rowTaskSize is the number of elements below which a row loop is not worth another thread.
const rowTaskSize = 1 << 14

// EachRow calls body with the index of each row, on several threads if m is large.
func (m Matrix) EachRow(body func(i int)) {
	parallel.Chunks(m.Rows, rowTaskSize/(m.Cols+1)+1, func(from, to int) {
		for i := from; i < to; i++ {
			body(i)
		}
	})
}
