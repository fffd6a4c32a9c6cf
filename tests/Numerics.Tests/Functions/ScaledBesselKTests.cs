using CalGrid.Numerics.Functions;

namespace CalGrid.Numerics.Tests.Functions;

public sealed class ScaledBesselKTests
{
    [Theory]
    [InlineData(0.01, 4.768694028544461, 100.97864845824002)]
    [InlineData(1.9, 0.861450616751756, 1.0674709298145695)]
    [InlineData(2.1, 0.8230171525316619, 1.002368052740579)]
    [InlineData(1e6, 0.0012533139806513213, 0.0012533146073081549)]
    public void AgreesWithSciPy(double x, double k0, double k1)
    {
        Near.Relative(k0, ScaledBesselK.At(x).K0, 1e-14);
        Near.Relative(k1, ScaledBesselK.At(x).K1, 1e-14);
    }
}
