//go:build unix && !amd64.v3

package isa

import (
	"os"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/sys/cpu"
)

// plainMath keeps math.Exp off its fused path, which needs AVX and FMA. The kernels ask for AVX2
// and FMA, and are not affected.
const plainMath = "cpu.avx=off"

// RestartWithPlainMath makes the math package round as it does on every x86-64 processor. Go settles
// that before main, so the program replaces itself if it has to: call this before any other work.
// If that fails the program goes on as it is, and Fingerprint tells.
func RestartWithPlainMath() {
	settings := os.Getenv("GODEBUG")
	if !cpu.X86.HasAVX || !cpu.X86.HasFMA || strings.HasSuffix(settings, plainMath) {
		return
	}
	program, err := os.Executable()
	if err != nil {
		return
	}
	environment := slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "GODEBUG=") })
	settings = strings.TrimPrefix(settings+","+plainMath, ",")
	_ = syscall.Exec(program, os.Args, append(environment, "GODEBUG="+settings))
}
