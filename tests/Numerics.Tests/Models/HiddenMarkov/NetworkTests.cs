using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.HiddenMarkov;
using CalGrid.Numerics.Models.HiddenMarkov.Networks;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Tests.Models.HiddenMarkov;

public sealed class NetworkTests
{
    // The filter is the kernels' scalar twin. 131 returns end in a short block, and 66 with 2 lags in a full one.
    [Theory]
    [InlineData("Chain", 3, "T", 2, 131)]
    [InlineData("Chain", 5, "Normal", 0, 66)]
    [InlineData("Gate", 4, "Normal", 0, 131)]
    [InlineData("Gate", 2, "T", 3, 66)]
    [InlineData("Constant", 3, "T", 0, 131)]
    public void Kernel_GivesTheFiltersLikelihoodAndItsGradient(string chooser, int experts, string noise, int hidden, int count)
    {
        var task = TaskOf(Enum.Parse<Chooser>(chooser), experts, Enum.Parse<NoiseKind>(noise), hidden, count);
        var (layout, data) = (new NetworkLayout(task.Design), new Patterns(task));
        var (kernel, point) = (INetworkKernel.Create(layout, data), layout.Draw(new RandomStream(1, 0)));
        double Scalar(int entry, double shift)
        {
            var model = new MultiStartGem(task).ModelOf([.. point.Select((value, index) => index == entry ? value + shift : value)]);
            return RegimeFilter.Before(2, task.Sample, model).Advance(task.Sample, 2, count).Sum()
                + (data.Steps * Math.Log(data.Targets.Scale));
        }

        kernel.Load(1, point);
        kernel.Iterate();

        Near.Relative(Scalar(0, 0), kernel.LogLikelihood(1), 1e-11);
        var slopes = point.Select((_, entry) => (Scalar(entry, 1e-5) - Scalar(entry, -1e-5)) / 2e-5);
        Near.Each(slopes, point.Select((_, entry) => kernel.Gradient(1, entry)), 1e-5, "slope");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Searches_GiveTheSameBitsAtEveryWidth(bool hasGate)
    {
        var task = TaskOf(hasGate ? Chooser.Gate : Chooser.Chain, 2, NoiseKind.T, 1, 150);
        var (layout, data) = (new NetworkLayout(task.Design), new Patterns(task));
        double[] Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes>
        {
            var searches = Enumerable.Range(0, 9)
                .Select(start => new GemSearch(layout, task.Limits, layout.Draw(new RandomStream(1, start)))).ToList();
            INetworkKernel kernel = hasGate ? new GateKernel<TLanes>(layout, data) : new ChainKernel<TLanes>(layout, data);
            LaneScheduler.Run(kernel, searches, default);
            return [.. searches.SelectMany(search => search.Best)];
        }

        Assert.Equal(Run<Lanes128>(), Run<Lanes256>());
        Assert.Equal(Run<Lanes128>(), Run<Lanes512>());
    }

    [Fact]
    public void GeneralisedEm_ReachesTheOptimumAndErrorsOfBaumWelch()
    {
        var (study, data) = (new Study("hme", "experts=2 lags=1 starts=4"), Study.Undated(Simulated.TwoRegimes(3000)));

        var (exact, general) = (study.Fit(data), study.With("subsets=all,all").Fit(data));

        // Only Baum-Welch estimates the first regime, which is worth at most ln 2.
        Assert.InRange(exact.LogLikelihood.Value - general.LogLikelihood.Value, 0, Math.Log(2));
        foreach (var name in exact.Parameters.Keys)
        {
            Near.Each(Values(exact.Parameters[name]), Values(general.Parameters[name]), 2e-3, name);
            Near.Each(Values(exact.StandardErrors[name]), Values(general.StandardErrors[name]), 3e-4, name);
        }
    }

    [Fact]
    public void NeuralExperts_FindACurveThatLinearOnesMiss()
    {
        var last = 0.0;
        var data = Study.Undated(Simulated.Normal(800).Select(shock => last = Math.Cos(2 * last) + (0.3 * shock)).ToArray());

        var fit = new Study("hme", "experts=1 lags=1 hidden=0,4 starts=4").Fit(data);

        Assert.Equal("4", fit.Settings["hidden"]);
        Near.Absolute(0.3, fit.Parameters["sigma"].ToVector()[0], 0.02);
    }

    [Fact]
    public void StudentExperts_RecoverTheirTails()
    {
        var data = new Study("garch", "shocks=t omega=1 alpha=0 beta=0 nu=5").SimulateReturns(4000);

        var fit = new Study("hme", "experts=1 lags=0 noise=normal,t starts=2").Fit(data);

        Near.Absolute(5, fit.Parameters["nu"].ToVector()[0], 3 * fit.StandardErrors["nu"].ToVector()[0]);
    }

    [Fact]
    public void AnInput_ActsOneStepLater_AndOnlyOnTheExpertsThatSeeIt()
    {
        var signal = Simulated.Normal(2000, seed: 2);
        var returns = Simulated.Normal(2000)
            .Select((shock, step) => step % 200 < 100 ? 3 * shock : (0.8 * signal[step - 1]) + (0.5 * shock));
        var data =
            new Series([], [.. returns], SeriesMeasure.Return) { Inputs = [new("Signal", [.. signal.Select(value => 50 + (10 * value))])] };
        var study = new Study("hme", "experts=2 lags=1 starts=8 inputs=signal");

        var coefficients = study.With("subsets=lags,signal").Fit(data).Parameters["coefficients"].ToMatrix();

        Assert.Equal((0, 0), (coefficients[0][1], coefficients[1][0]));
        Near.Absolute(0.08, coefficients[1][1], 0.005);
        Assert.Contains("'signl'", study.With("subsets=lags,signl").Refusal(data));
        Assert.Contains("2 experts", study.With("subsets=all").Refusal(data));
        Assert.Contains("no further column", study.Refusal(Study.Undated(data.Values)));
    }

    [Fact]
    public void AGrid_ChoosesTheTrueOrder_OnTheSameReturns()
    {
        var fit = new Study("hme", "experts=1,2,3 lags=0,1,3 starts=4 tolerance=0.01").Fit(Study.Undated(Simulated.TwoRegimes(1000)));

        Assert.Equal(("2", "1", 997), (fit.Settings["experts"], fit.Settings["lags"], fit.Observations));
        Assert.Equal(9, fit.Diagnostics.To<SearchDiagnostics>().Specifications.Count);
    }

    private static IEnumerable<double> Values(ParameterValue value) => value.Flatten("").Select(entry => entry.Value);

    private static SearchTask TaskOf(Chooser chooser, int experts, NoiseKind noise, int hidden, int count)
    {
        var series =
            new Series([], [.. Simulated.TwoRegimes(count)], SeriesMeasure.Return) { Inputs = [new("x", [.. Simulated.Normal(count, 2)])] };
        var design =
            new ExpertDesign(chooser, experts, 2, noise) { Hidden = hidden, GateHidden = chooser == Chooser.Gate ? 3 : 0, Inputs = ["x"] };
        return new SearchTask(design, ReturnSample.Cut(series, default, null), 2, new EmLimits(30, 1e-3), 1);
    }
}
