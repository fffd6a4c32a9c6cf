using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Garch;
using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tests.Models;

namespace CalGrid.Numerics.Tests.Estimation;

public sealed class LikelihoodEngineTests
{
    private static readonly double[] Values = [.. Simulated.Normal(400).Select(value => 3 + (value * Math.Abs(value)))];
    private static readonly double Mean = Values.Average();
    private static readonly double Variance = Values.Average(value => (value - Mean) * (value - Mean));
    private static readonly Market.Series Returns = new Study("garch", "nu=5 omega=3e-6 alpha=0.08 beta=0.9").SimulateReturns(2000);

    [Fact]
    public void EstimatesAndBothErrors_AreThoseOfTheClosedForms()
    {
        var estimate = Maximize(new NormalLikelihood(), "");
        var kurtosis = Values.Average(value => Math.Pow(value - Mean, 4)) / (Variance * Variance);

        Near.Each([Mean, Variance], estimate.Parameters, 1e-6);
        Near.Relative(Math.Sqrt(Variance / 400), estimate.Fit.StandardErrors["mean"].Number, 1e-5);
        Near.Relative(Variance * Math.Sqrt(2.0 / 400), estimate.Fit.StandardErrors["variance"].Number, 1e-5);
        Near.Relative(Variance * Math.Sqrt((kurtosis - 1) / 400), estimate.Report.RobustStandardErrors["variance"], 1e-5);
        Assert.Equal((StopReason.Converged, 3), (estimate.Report.Stop, estimate.Report.StartsAtBest));
    }

    [Fact]
    public void AProfile_GivesTheLikelihoodRatioInterval()
    {
        var profile = Maximize(new NormalLikelihood(), "profiles=true").Report.Profiles[0];
        var halfWidth = Math.Sqrt(Variance * (Math.Exp(3.841458820694124 / 400) - 1));

        Near.Absolute(Mean - halfWidth, profile.Lower, 1e-3 * halfWidth);
        Near.Absolute(Mean + halfWidth, profile.Upper, 1e-3 * halfWidth);
    }

    [Fact]
    public void AnEstimateOnABound_IsKeptAndFlagged()
    {
        var estimate = Maximize(new NormalLikelihood { LargestMean = 2 }, "");

        Assert.Equal(2, estimate.Parameters[0]);
        Near.Relative(Variance + Math.Pow(Mean - 2, 2), estimate.Parameters[1], 1e-6);
        Assert.Equal(["mean"], estimate.Report.OnBounds);
        Assert.True(estimate.Fit.Sound && double.IsNaN(estimate.Fit.StandardErrors["mean"].Number));
    }

    [Fact]
    public void ACurvedConstraint_IsFollowedToItsBestPoint()
    {
        var likelihood =
            new NormalLikelihood { Rules = [new Constraint("mean^2 <= variance", values => values[1] - (values[0] * values[0]))] };
        var squares = Variance + (Mean * Mean);

        var estimate = Maximize(likelihood, "");

        Near.Relative((Math.Sqrt((Mean * Mean) + (4 * squares)) - Mean) / 2, estimate.Parameters[0], 1e-5);
        Assert.Equal(["mean^2 <= variance"], estimate.Report.OnBounds);
    }

    [Fact]
    public void TheIterationCap_IsNotConvergence()
    {
        var fit = new Study("garch", "iterations=2").Fit(Returns);

        Assert.Equal((false, StopReason.IterationCap), (fit.Sound, Report(fit).Stop));
        Assert.Contains(fit.Warnings, warning => warning.Contains("iteration cap"));
    }

    [Fact]
    public void SeveralValuesOfASetting_AreRankedByBic_AndTestedWhereTheyNest()
    {
        var fit = new Study("garch", "shocks=normal,t,nig mean=constant,premium starts=1 grid=4").Fit(Returns);
        var report = Report(fit);
        double LogLikelihood(string label) => report.Specifications.Single(score => score.Specification == label).LogLikelihood;

        Assert.Equal(("t", 6), (fit.Settings["shocks"], report.Specifications.Count));
        Assert.Equal(report.Specifications.Select(score => score.Bic).Order(), report.Specifications.Select(score => score.Bic));
        Assert.Equal(fit.Bic, report.Specifications[0].Bic);
        Assert.Equal(4, report.LikelihoodRatioTests.Count);
        Assert.All(report.LikelihoodRatioTests, test =>
        {
            Assert.Equal(2 * (LogLikelihood(test.Wider) - LogLikelihood(test.Restricted)), test.Statistic);
            Assert.True(test.PValue < 1e-6 && test.OnBoundary);
        });
    }

    [Fact]
    public void PinnedParameters_AreHeldAndNotCounted()
    {
        var fit = new Study("garch", "beta=0.97 mu=0").Fit(Returns);

        Assert.Equal((0.97, 2, true), (fit.Parameters["beta"].Number, fit.FreeParameters, fit.Sound));
        Assert.Contains("beta is pinned, so it has no standard error.", fit.Warnings);
        Assert.Equal(0, new Study("garch", "mu=0 omega=0 alpha=0.06 beta=0.94").Fit(Returns).FreeParameters);
    }

    [Theory]
    [InlineData("alpha=0.3 beta=0.9", "persistence <= 1")]
    [InlineData("shocks=normal nu=5", "'nu' cannot be pinned")]
    public void PinsThatCannotHold_AreRefused(string arguments, string reason) =>
        Assert.Contains(reason, new Study("garch", arguments).Refusal(Returns));

    [Fact]
    public void AWarmStart_SkipsTheGrid_AndFindsTheSameOptimum()
    {
        var study = new Study("garch", "shocks=t");
        var first = study.Runner.Run(study.Request(Study.Undated(Returns.Values[..1990])) with { WarmStart = true }).Fits[0];

        var warm = study.Runner.Run(study.Request(Returns) with { WarmStart = true }).Fits[0];
        var otherLaw = study.Runner.Run(new Study("garch") { Runner = study.Runner }.Request(Returns) with { WarmStart = true }).Fits[0];

        Assert.Equal((null, 1, null), (Report(first).WarmStartVersion, Report(warm).WarmStartVersion, Report(otherLaw).WarmStartVersion));
        Assert.Equal(0, Report(warm).GridPoints);
        Near.Absolute(study.Fit(Returns).LogLikelihood.Value, warm.LogLikelihood, 1e-7);
    }

    private static EstimationReport Report(Fit fit) => fit.Diagnostics.To<GarchDiagnostics>().Estimation;

    private static Estimate<NormalLikelihood> Maximize(NormalLikelihood likelihood, string settings) =>
        LikelihoodEngine.Maximize([likelihood], new CalibrationOptions { Settings = new Study("garch", settings).Input.Settings }).Run();

    private sealed class NormalLikelihood : Likelihood
    {
        public double LargestMean { get; init; } = 100;

        public Constraint[] Rules { get; init; } = [];

        public override IReadOnlyDictionary<string, string> Choices => new Dictionary<string, string>();

        public override IReadOnlyList<Unknown> Unknowns =>
            [new("mean", -100, LargestMean), new("variance", 1e-6, 1e6) { IsLogarithmic = true }];

        public override IReadOnlyList<Constraint> Constraints => Rules;

        public override int Observations => Values.Length;

        public override double[] Start(Func<double> position) => [double.Lerp(-2, 2, position()), StartGrid.Geometric(1, 100, position())];

        public override double Evaluate(double[] parameters, Span<double> gradient, Span<double> outerProducts)
        {
            var sum = 0.0;
            foreach (var error in Values.Select(value => value - parameters[0]))
            {
                var square = error * error / parameters[1];
                sum -= 0.5 * (Math.Log(2 * Math.PI * parameters[1]) + square);
                AddScore([error / parameters[1], 0.5 * (square - 1) / parameters[1]], gradient, outerProducts);
            }

            return sum;
        }
    }
}
