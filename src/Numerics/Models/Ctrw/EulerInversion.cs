using System.Numerics;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.Ctrw;

/// <summary>Inverts a Laplace transform at one time, by Euler summation of the Bromwich integral (Abate and Whitt).</summary>
internal static class EulerInversion
{
    // The error of discretisation is exp(-20), and rounding grows by exp(10): both are about 2e-9 or less.
    private const double Damping = 20;
    private const int AveragedTerms = 15;

    /// <summary>Nodes s and weights w such that the function is the sum of w * Re transform(s).</summary>
    /// <param name="events">The most waits that add up to the time. Their sum is the sharper a peak, the more there are.</param>
    public static (Complex Node, double Weight)[] Rule(double time, double events, double regularity)
    {
        var plainTerms = 30 + (int)(4 * regularity * Math.Sqrt(events));
        double Share(int term) => term == 0 ? 0.5
            : term <= plainTerms ? 1
            : Enumerable.Range(term - plainTerms, AveragedTerms + plainTerms - term + 1)
                .Sum(heads => SpecialFunctions.Binomial(AveragedTerms, heads))
                / Math.Pow(2, AveragedTerms);
        return
        [
            .. Enumerable.Range(0, plainTerms + AveragedTerms + 1).Select(term =>
                (
                    new Complex(Damping, 2 * Math.PI * term) / (2 * time),
                    (term % 2 == 0 ? 1 : -1) * Share(term) * Math.Exp(Damping / 2) / time)),
        ];
    }
}
