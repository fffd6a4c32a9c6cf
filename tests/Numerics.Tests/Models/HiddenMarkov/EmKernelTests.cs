using CalGrid.Numerics.Models.HiddenMarkov;
using CalGrid.Numerics.Models.HiddenMarkov.Kernel;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Tests.Models.HiddenMarkov;

public sealed class EmKernelTests
{
    // The lengths put the last block at 1, 63 and 64 steps, and the experts fill part of a quad, one, and several.
    [Theory]
    [InlineData(1, 0, 40, false)]
    [InlineData(2, 1, 66, false)]
    [InlineData(3, 2, 129, false)]
    [InlineData(4, 7, 199, false)]
    [InlineData(5, 3, 300, false)]
    [InlineData(9, 1, 150, false)]
    [InlineData(3, 0, 100, true)]
    public void Iterate_MatchesTheScalarTwinInEveryLane(int experts, int lags, int length, bool isMixture)
    {
        var layout = new ExpertLayout(experts, lags, isMixture);
        var values = Simulated.TwoRegimes(length);
        var kernel = IEmKernel.Create(layout, new LagProducts(values, lags));
        var points = Enumerable.Range(0, kernel.Lanes).Select(lane => StartingPoints.Draw(layout, new RandomStream(3, lane))).ToList();
        points.Index().ToList().ForEach(point => kernel.Load(point.Index, point.Item));

        kernel.Iterate();

        foreach (var (lane, point) in points.Index())
        {
            var expected = ScalarEm.Iterate(layout, values, point);
            var update = new double[layout.Length];
            kernel.ReadUpdate(lane, update);
            Near.Relative(expected.LogLikelihood, kernel.LogLikelihood(lane), 1e-13, "log-likelihood");
            Near.Each(expected.Update, update, 1e-10, "update");
        }
    }

    [Fact]
    public void Searches_GiveTheSameBitsAtEveryWidth()
    {
        var layout = new ExpertLayout(3, 2);
        var data = new LagProducts(Simulated.TwoRegimes(300), layout.Lags);
        double[] Run(IEmKernel kernel)
        {
            var searches = Enumerable.Range(0, 11)
                .Select(start => new EmSearch(layout, new EmLimits(60, 1e-3), StartingPoints.Draw(layout, new RandomStream(1, start))))
                .ToList();
            LaneScheduler.Run(kernel, searches, default);
            return [.. searches.SelectMany(search => search.Best.Append(search.LogLikelihood))];
        }

        var narrow = Run(new EmKernel<Lanes128>(layout, data));

        Assert.Equal(narrow, Run(new EmKernel<Lanes256>(layout, data)));
        Assert.Equal(narrow, Run(new EmKernel<Lanes512>(layout, data)));
    }

    [Fact]
    public void AnIteration_AllocatesNothing()
    {
        var layout = new ExpertLayout(4, 7);
        var kernel = IEmKernel.Create(layout, new LagProducts(Simulated.TwoRegimes(500), layout.Lags));
        var search = new EmSearch(layout, new EmLimits(1000, 0), StartingPoints.Draw(layout, new RandomStream(1, 0)));
        long AllocatedAfter(int iterations)
        {
            for (var iteration = 0; iteration < iterations; iteration++)
            {
                kernel.Load(0, search.Point);
                kernel.Iterate();
                search.Advance(kernel, 0);
            }

            return GC.GetAllocatedBytesForCurrentThread();
        }

        Assert.Equal(AllocatedAfter(6), AllocatedAfter(30));
    }

    [Fact]
    public void Search_NeverLetsTheLikelihoodFall()
    {
        var layout = new ExpertLayout(4, 2);
        var kernel = IEmKernel.Create(layout, new LagProducts(Simulated.TwoRegimes(600), layout.Lags));
        var search = new EmSearch(layout, new EmLimits(2000, 1e-6), StartingPoints.Draw(layout, new RandomStream(1, 0)));
        while (search.Stop is null)
        {
            var before = search.LogLikelihood;
            kernel.Load(0, search.Point);
            kernel.Iterate();
            search.Advance(kernel, 0);
            Assert.True(search.LogLikelihood >= before - 1e-9);
        }

        Assert.Equal(EmStop.Converged, search.Stop);
    }

    [Theory]
    [InlineData(-101)]
    [InlineData(double.NaN)]
    public void Search_SaysSoWhenAPlainStepLosesLikelihood(double second)
    {
        var layout = new ExpertLayout(2, 0);
        var search = new EmSearch(layout, new EmLimits(100, 10), StartingPoints.Neutral(layout));

        search.Advance(new ScriptedKernel(-100), 0);
        search.Advance(new ScriptedKernel(second), 0);

        Assert.Equal((EmStop.LikelihoodFell, -100), (search.Stop, search.LogLikelihood));
    }

    private sealed class ScriptedKernel(double logLikelihood) : IEmKernel
    {
        public int Lanes => 1;

        public void Load(int lane, ReadOnlySpan<double> point) => throw new NotSupportedException();

        public void Iterate() => throw new NotSupportedException();

        public double LogLikelihood(int lane) => logLikelihood;

        public void ReadUpdate(int lane, Span<double> point) => point.Fill(0.5);

        public double Moment(int lane, int expert, int row, int column) => 1;

        public double ExpectedTransitions(int lane, int from, int to) => 1;
    }
}
