// Package lupchipman turns Mueller matrices into the maps of the Lu–Chipman
// decomposition M = MΔ·MR·MD, in float64 on gonum. It is the reference that
// the fast engines are held to.
//
// # Conventions
//
// Matrices are indexed [row][column] from zero, and pixels row by row from the
// top left. Angles are in degrees. The azimuth runs from 0° to 180°,
// counter-clockwise from the picture's x axis, and lies 90° from the textbook
// fast axis: along the fibres.
//
// A pixel has no decomposition if an element is not finite, if M11 ≤ 0, or if
// its diattenuation is 1 or more. All its maps but the intensity are then NaN.
// Every other pixel has finite values, and is valid if it is physical: no
// eigenvalue of its coherency matrix is below −tolerance, and the block that
// is factorised has no negative determinant.
package lupchipman
