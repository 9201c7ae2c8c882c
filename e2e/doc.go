// Package e2e tests the built program: its real window under Xvfb, its packages,
// and the names that it has promised to keep.
package e2e
