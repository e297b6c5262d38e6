//go:build !linux && !darwin

package durable

import "errors"

func renameExclusive(_, _ string) error { return errors.ErrUnsupported }

func exchange(_, _ string) error { return errors.ErrUnsupported }

func isMountPoint(string) bool { return false }
