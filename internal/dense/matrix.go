package dense

// Matrix is a row-major matrix or a view of one: element (i, j) is Data[i*Stride+j]. A block of
// functions has one function a row.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a zero matrix. Long rows start on cache lines, an odd number of lines apart, so that
// the rows of a block do not compete for the same cache sets.
func New(rows, cols int) Matrix {
	stride := paddedStride(cols)
	return Matrix{rows, cols, stride, Zeros(rows * stride)}
}

func paddedStride(cols int) int {
	if cols < 128 {
		return cols
	}
	return ((cols+7)/8 | 1) * 8
}

// Wrap views data as a matrix whose rows follow each other without padding.
func Wrap(rows, cols int, data []float64) Matrix {
	return Matrix{rows, cols, cols, data[:rows*cols]}
}

// Identity returns the n × n identity.
func Identity(n int) Matrix {
	m := New(n, n)
	for i := range n {
		m.Set(i, i, 1)
	}
	return m
}

// At returns element (i, j).
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set assigns element (i, j).
func (m Matrix) Set(i, j int, value float64) { m.Data[i*m.Stride+j] = value }

// Row views row i.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Stride : i*m.Stride+m.Cols] }

// Slice views the rows [from, to).
func (m Matrix) Slice(from, to int) Matrix { return m.View(from, to, 0, m.Cols) }

// Columns views the columns [from, to).
func (m Matrix) Columns(from, to int) Matrix { return m.View(0, m.Rows, from, to) }

// View views the rows [top, bottom) of the columns [left, right).
func (m Matrix) View(top, bottom, left, right int) Matrix {
	if top < 0 || bottom < top || bottom > m.Rows || left < 0 || right < left || right > m.Cols {
		panic("dense: view out of range")
	}
	if top == bottom || left == right {
		return Matrix{Rows: bottom - top, Cols: right - left}
	}
	return Matrix{bottom - top, right - left, m.Stride, m.Data[top*m.Stride+left : (bottom-1)*m.Stride+right]}
}

// CopyFrom overwrites m with src, which has the same shape.
func (m Matrix) CopyFrom(src Matrix) {
	if m.Rows != src.Rows || m.Cols != src.Cols {
		panic("dense: shapes differ")
	}
	m.EachRow(func(i int) { copy(m.Row(i), src.Row(i)) })
}

// Clone returns a copy of m.
func (m Matrix) Clone() Matrix {
	clone := New(m.Rows, m.Cols)
	clone.CopyFrom(m)
	return clone
}

// Clear zeroes m.
func (m Matrix) Clear() { m.EachRow(func(i int) { clear(m.Row(i)) }) }
