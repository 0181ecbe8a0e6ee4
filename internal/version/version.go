// Package version identifies the running library: its release number and a hash of its source.
package version

// Number is the release number.
const Number = "0.2.0"
