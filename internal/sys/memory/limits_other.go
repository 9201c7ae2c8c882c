//go:build !linux && !windows

package memory

func systemLimits() []limit  { return nil }
func processLimits() []limit { return nil }
