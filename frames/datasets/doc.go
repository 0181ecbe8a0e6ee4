// Package datasets holds the US series that ship with econb, the NBER's
// recession dates, and the files that publishers offer for download.
//
// [Quarterly], [Monthly] and [Recessions] work offline. Any other data set, or
// any FRED series, is downloaded once with [Fetch] or "econb data fetch NAME",
// and then read with [Open]. Downloads live in the folder that the environment
// variable ECONB_DATA names, or else in the default [Folder]. A file put there by hand,
// under the name in [List], serves as well.
package datasets
