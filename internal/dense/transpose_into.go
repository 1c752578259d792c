package dense

// TransposeInto overwrites dst with aᵀ, on the caller's thread.
func TransposeInto(dst, a Matrix) {
	if dst.Rows != a.Cols || dst.Cols != a.Rows {
		panic("dense: shapes differ")
	}
	transposeInto(dst.Data, dst.Stride, a)
}
