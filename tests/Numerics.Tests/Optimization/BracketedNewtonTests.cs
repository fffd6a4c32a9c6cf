using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Tests.Optimization;

public sealed class BracketedNewtonTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(-40)]
    [InlineData(1e4)]
    public void ARoot_IsFoundWherePlainNewtonDiverges(double start) =>
        Assert.Equal(3, Solve(x => -Math.Atan(x - 3) * (1 + ((x - 3) * (x - 3))), start), 1e-12);

    [Fact]
    public void ACycle_IsBroken() => Assert.Equal(3, Solve(x => -1.999 * (x - 3), 0), 1e-11);

    [Fact]
    public void WithoutASlope_TheBracketIsWidenedAndHalved() => Assert.Equal(3, Solve(_ => double.NaN, 0), 1e-11);

    private static double Solve(Func<double, double> step, double start) =>
        BracketedNewton.Solve(new RootAtThree(step), start, double.NegativeInfinity, double.PositiveInfinity);

    private readonly struct RootAtThree(Func<double, double> step) : INewtonFunction
    {
        public NewtonStep StepFrom(double point) => new(step(point), point < 3, 1e-12);
    }
}
