package potential

import (
	"bytes"
	"encoding/binary"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

const (
	npyMagic = "\x93NUMPY"
	// npyMaxAxes leaves room beyond the cell's three for axes of one point, which are dropped.
	npyMaxAxes = 8
)

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)(\w*)['"]`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
)

// npyReaders converts one item of each real NumPy type, whose name ends in its size.
var npyReaders = map[string]func(binary.ByteOrder, []byte) float64{
	"f8": func(o binary.ByteOrder, b []byte) float64 { return math.Float64frombits(o.Uint64(b)) },
	"f4": func(o binary.ByteOrder, b []byte) float64 { return float64(math.Float32frombits(o.Uint32(b))) },
	"i8": func(o binary.ByteOrder, b []byte) float64 { return float64(int64(o.Uint64(b))) },
	"i4": func(o binary.ByteOrder, b []byte) float64 { return float64(int32(o.Uint32(b))) },
	"i2": func(o binary.ByteOrder, b []byte) float64 { return float64(int16(o.Uint16(b))) },
	"i1": func(_ binary.ByteOrder, b []byte) float64 { return float64(int8(b[0])) },
	"u8": func(o binary.ByteOrder, b []byte) float64 { return float64(o.Uint64(b)) },
	"u4": func(o binary.ByteOrder, b []byte) float64 { return float64(o.Uint32(b)) },
	"u2": func(o binary.ByteOrder, b []byte) float64 { return float64(o.Uint16(b)) },
	"u1": func(_ binary.ByteOrder, b []byte) float64 { return float64(b[0]) },
}

// parseNPY returns the shape of a NumPy array and its values in C order. The npyio package is not
// used here, as its reader panics on a damaged header and allocates whatever size a header claims.
func parseNPY(data []byte, at source.Place) (shape []int, values []float64, err error) {
	header, body, ok := splitNPY(data)
	order, extents := npyOrder.FindSubmatch(header), npyShape.FindSubmatch(header)
	if !ok || order == nil || extents == nil {
		return nil, nil, at.Errorf("the .npy header is damaged; save the array again")
	}
	itemType := npyType.FindSubmatch(header)
	if itemType == nil || npyReaders[string(itemType[2])] == nil {
		return nil, nil, at.Errorf("the array must hold real numbers (float64, float32 or integers), but its header is %s",
			phrase.Quote(string(bytes.TrimSpace(header))))
	}
	for word := range strings.FieldsFuncSeq(string(extents[1]), func(r rune) bool { return r < '0' || r > '9' }) {
		extent, _ := strconv.Atoi(word) // An overflow gives the largest int, which fails the limit.
		shape = append(shape, extent)
	}
	if len(shape) > npyMaxAxes || array.Size(shape) == 0 || array.Size(shape) > MaxPoints {
		return nil, nil, at.Errorf("an array of shape (%s) is not allowed; it must have from 1 to %d points, on the cell's axes",
			phrase.Shorten(string(extents[1])), MaxPoints)
	}
	read, size, count := npyReaders[string(itemType[2])], int(itemType[2][1]-'0'), int(array.Size(shape))
	if len(body) != count*size {
		return nil, nil, at.Errorf("the header announces %d bytes of data, but the file has %d; save the array again", count*size, len(body))
	}
	var byteOrder binary.ByteOrder = binary.LittleEndian
	if string(itemType[1]) == ">" {
		byteOrder = binary.BigEndian
	}
	fortran := string(order[1]) == "True"
	values = make([]float64, 0, count)
	for index := range array.Indices(shape) {
		offset := len(values)
		if fortran {
			offset = fortranOffset(index, shape)
		}
		value := read(byteOrder, body[offset*size:])
		if !(math.Abs(value) <= source.MaxMagnitude) {
			return nil, nil, at.Errorf("the value at index %v is %v; it must be a finite number %v", index, value, source.Magnitudes)
		}
		values = append(values, value)
	}
	return shape, values, nil
}

// splitNPY parts the header from the data. Its length takes two bytes in version 1, and four in 2 and 3.
func splitNPY(data []byte) (header, body []byte, ok bool) {
	if len(data) < 12 || data[6] < 1 || data[6] > 3 {
		return nil, nil, false
	}
	length, rest := uint64(binary.LittleEndian.Uint16(data[8:])), data[10:]
	if data[6] > 1 {
		length, rest = uint64(binary.LittleEndian.Uint32(data[8:])), data[12:]
	}
	if length > uint64(min(len(rest), math.MaxUint16)) {
		return nil, nil, false
	}
	return rest[:length], rest[length:], true
}

// fortranOffset is the place of an index when the first axis runs fastest.
func fortranOffset(index, shape []int) int {
	offset := 0
	for axis := len(shape) - 1; axis >= 0; axis-- {
		offset = offset*shape[axis] + index[axis]
	}
	return offset
}
