// Package exposed shows apidiff the internal types that callers reach through fields but cannot name.
// Embedding keeps just what such a caller can use: the fields and methods, promoted or not.
package exposed

import (
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/grid"
)

type (
	Grid   struct{ grid.Grid }
	Symbol struct{ fft.Symbol }
)
