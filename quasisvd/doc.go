// Package quasisvd factorises a real matrix as A = X·D·Yᵀ, exactly or by the
// models of C. Hahne, "Quasi-SVD: Learning a Lie-constrained matrix
// factorisation for real-time imaging".
//
// A Quasi-SVD model proposes only X. The rest follows from it:
//
//	dₖ = ‖Aᵀxₖ‖,  Y = AᵀXD⁻¹,  R = XSYᵀ
//
// where S is the identity, but for −1 at the smallest d if A is square and its
// determinant is negative. If X holds the left singular vectors, this is the
// SVD and R is the rotation nearest to A. For any other orthogonal X, X·D·Yᵀ is
// still A, but Y is not orthogonal.
//
// # Conventions
//
// D is not sorted, except by [Exact], [Randomized] and [SVLearn]. A column of Y
// whose d vanishes is zero, so rank-deficient input gives finite results. A
// matrix with more rows than columns is transposed, and X and Y are swapped
// back. A learned model is never corrected by an exact method unless
// [Method.Refine] asks for it. Inputs are not modified, and a [Method] is safe
// for concurrent use.
package quasisvd
