using MathNet.Numerics;

namespace CalGrid.Numerics.Functions;

/// <summary>exp(x) K0(x) and exp(x) K1(x), which stay finite for any large x.</summary>
internal static class ScaledBesselK
{
    // MathNet 5.0's own scaled functions are wrong up to here, by as much as 40%. Its unscaled ones are right.
    private const double SeriesLimit = 2;

    public static (double K0, double K1) At(double x) => x switch
    {
        > SeriesLimit => (SpecialFunctions.BesselK0e(x), SpecialFunctions.BesselK1e(x)),
        > 0 => (Math.Exp(x) * SpecialFunctions.BesselK0(x), Math.Exp(x) * SpecialFunctions.BesselK1(x)),
        _ => (double.NaN, double.NaN),
    };
}
