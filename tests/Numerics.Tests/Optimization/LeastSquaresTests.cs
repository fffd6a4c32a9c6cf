using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Tests.Optimization;

public sealed class LeastSquaresTests
{
    [Theory]
    [InlineData(5, 1, 1)]
    [InlineData(0.5, 0.5, 0.25)]
    public void Rosenbrock_IsSolvedInsideItsBox(double upper, double x, double y)
    {
        var problem = new LeastSquares(point => [10 * (point[1] - (point[0] * point[0])), 1 - point[0]], [-5, -5], [upper, 5]);

        var result = problem.Minimise([-1.2, 1], default);

        Assert.Equal(StopReason.Converged, result.Stop);
        Near.Each([x, y], result.Point, 1e-5);
    }

    // The valley y = -x / 2 falls towards a bound of x, and is far steeper across than along.
    [Theory]
    [InlineData(1e2, 1)]
    [InlineData(1e4, 1)]
    [InlineData(1e4, -1)]
    public void AValleyThatLeavesTheBox_IsFollowedOntoTheBound(double steepness, double side)
    {
        var problem = new LeastSquares(
            point => [steepness * (point[1] + (point[0] / 2)), Math.Exp(-side * point[0]), 1], [-3, -9], [3, 9]);

        var result = problem.Minimise([0.1, 0.3], default);

        Assert.Equal(3 * side, result.Point[0]);
        Near.Absolute(-1.5 * side, result.Point[1], 1e-6);
        Assert.True(double.IsNaN(problem.StandardErrors(result.Point)[0]));
    }

    [Fact]
    public void StartWithoutResiduals_IsNotConvergence() =>
        Assert.Equal(StopReason.NotFinite, new LeastSquares(_ => [double.NaN], [0], [1]).Minimise([0.5], default).Stop);

    [Fact]
    public void TheBestSearch_IsNeverOneThatIsNotFinite()
    {
        LeastSquaresResult[] searches = [new([0], double.NaN, StopReason.NotFinite, 1), new([1], 2, StopReason.Converged, 9)];

        Assert.Same(searches[1], LeastSquares.Best(searches));
        Assert.Contains("No start", Assert.Throws<InputException>(() => LeastSquares.Best(searches[..1])).Message);
    }

    [Fact]
    public void OnlyTheIterationCap_MakesAFitProvisional()
    {
        var fit = new Fit { Observations = 1, Parameters = new Dictionary<string, ParameterValue>() };
        var endless = new LeastSquares(point => [Math.Exp(-point[0])], [0], [1e3]).Minimise([0], default);

        Assert.True(fit.StoppedBy(endless.Stop).Provisional);
        Assert.Contains("iteration cap", Assert.Single(fit.StoppedBy(endless.Stop).Warnings));
        Assert.Same(fit, fit.StoppedBy(StopReason.Stalled));
    }

    [Fact]
    public void CoordinatesThatActAlike_HaveNoStandardErrors()
    {
        var problem = new LeastSquares(point => [point.Sum() - 1, point.Sum() - 2, point.Sum() - 4], [-9, -9], [9, 9]);

        Assert.All(problem.StandardErrors([1, 1]), error => Assert.True(double.IsNaN(error)));
    }
}
