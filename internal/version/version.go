// Package version names this build of the program.
package version

// Number is the release. Packages and results carry it.
const Number = "0.1.0"
