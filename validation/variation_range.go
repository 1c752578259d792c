package validation

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// decimal matches a number. The short exponent keeps exact arithmetic on it cheap.
const decimal = `\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?\s*`

var rangeOfNumbers = regexp.MustCompile(`^` + decimal + `(?::` + decimal + `)+$`)

// expandRange lists FIRST:LAST:STEP, with LAST if a step lands on it. The arithmetic is exact, so
// 0.1:0.3:0.1 ends at 0.3. Any other text stands for itself.
func expandRange(text string) ([]string, error) {
	if !rangeOfNumbers.MatchString(text) {
		return []string{text}, nil
	}
	var numbers []*big.Rat
	for part := range strings.SplitSeq(text, ":") {
		if number, ok := new(big.Rat).SetString(strings.TrimSpace(part)); ok {
			numbers = append(numbers, number)
		}
	}
	if len(numbers) != 3 {
		return nil, fmt.Errorf("write the range %s as FIRST:LAST:STEP, such as 1.0:4.0:0.25", text)
	}
	first, last, step := numbers[0], numbers[1], numbers[2]
	if step.Sign() == 0 || step.Sign() == first.Cmp(last) {
		return nil, fmt.Errorf("in %s, which is FIRST:LAST:STEP, the step does not lead to the last value", text)
	}
	var values []string
	for x := first; x.Cmp(last) != step.Sign(); x.Add(x, step) {
		if len(values) == MaxScanRows {
			return nil, fmt.Errorf("%s has more than the limit of %d rows: take a longer step", text, MaxScanRows)
		}
		nearest, _ := x.Float64()
		values = append(values, strconv.FormatFloat(nearest, 'f', -1, 64))
	}
	return values, nil
}
