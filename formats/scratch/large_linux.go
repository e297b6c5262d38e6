package scratch

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

func adviseHuge(memory []byte) {
	if len(memory) >= hugePage {
		skip := -uintptr(unsafe.Pointer(&memory[0])) % uintptr(os.Getpagesize())
		_ = unix.Madvise(memory[skip:], unix.MADV_HUGEPAGE) // only advice
	}
}
