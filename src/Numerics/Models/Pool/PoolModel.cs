using System.Text.Json;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.Pool;

/// <summary>One model of a pool.</summary>
/// <param name="HoldoutScore">Its mean log density over the held-out returns, when fitted to those before them.</param>
/// <param name="Fit">Its fit to all the training returns. The pool keeps its state.</param>
internal sealed record PoolMember(string Name, double HoldoutScore, Fit Fit);

/// <summary>A fit's account of itself.</summary>
/// <param name="Holdout">The last training returns, on which the weights were learnt.</param>
internal sealed record PoolDiagnostics(int Holdout, IReadOnlyList<PoolMember> Members);

/// <summary>
/// A mixture of density models. Each is fitted twice: without the end of the training window, whose forecasts then set the weights,
/// and to all of that window, to forecast with. The test window has no part in either.
/// </summary>
internal sealed class PoolModel : ReturnModel, IPathModel
{
    private const string StandardMembers = "gjr:shocks=t,egarch:shocks=t,egarch:shocks=nig,aparch:shocks=t,aparch:shocks=nig,"
        + "hme:experts=3:lags=1:noise=t:starts=8:average=true";

    private static readonly Setting<NameList> Members = new(
        new SettingInfo("members", StandardMembers, "models of returns other than pool, such as gjr:shocks=t,hme", "The models to mix."),
        text => text.Split(',', StringSplitOptions.TrimEntries) is var names && names.All(CanBeMember) ? new NameList(names) : null);

    private static readonly Setting<double> Holdout =
        Setting.Number("holdout", 0.33, 0.05, 0.8, "The share at the end of the training window on which the weights are learnt.");

    private static readonly ParameterInfo Weight = new("weight", "probability", "Share of each member.") { CanBeGiven = false };

    public override string Id => "pool";

    public override string Summary => "A mixture of density models, with weights learnt on held-out training returns";

    public override IReadOnlyList<Setting> Settings => [Members, Holdout, .. ReturnScale.Settings];

    public override IReadOnlyList<ParameterInfo> Parameters => [Weight];

    public override IDensityFilter CreateFilter(Fit fit) => new MixedFilter(
        fit.Parameters[Weight.Name].ToVector(),
        [.. FitsOf(fit).Zip(fit.State.To<JsonElement?[]>(), (part, state) => ModelOf(part).CreateFilter(part with { State = state }))]);

    public override IDensityFilter CreateFirstFilter(Fit fit, ReturnSample sample) => new MixedFilter(
        fit.Parameters[Weight.Name].ToVector(), [.. FitsOf(fit).Select(member => FilterBefore(FirstScored(fit, sample), member, sample))]);

    public PathProcess CreatePaths(ModelInput input) => input.Fit is { } fit
        ? new FilterProcess(CreateFilter(fit), ReturnScale.Of(input.Settings).Fraction)
        : throw new InputException($"{Id} is simulated from a stored fit. Calibrate it, and name the fit with --instrument.");

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var diagnostics = fit.Diagnostics.To<PoolDiagnostics>();
        var rows = diagnostics.Members.Zip(fit.Parameters[Weight.Name].ToVector(), (member, weight) =>
            new object?[] { member.Name, weight, member.HoldoutScore, member.Fit.LogLikelihood });
        yield return new Table("Members", ["model", new("weight", "F3"), new("holdout score", "F4"), new("log-lik", "F2")], rows)
        {
            Note = $"The weights were learnt on the last {diagnostics.Holdout} training returns, from fits to those before them.",
        };
    }

    protected override int ReturnsNeeded(SettingValues settings) => (int)Math.Ceiling(
        FewestReturns / Math.Min(settings.Get(Holdout), 1 - settings.Get(Holdout))) + 1;

    protected override Computation<Fit> Estimate(ReturnSample sample, CalibrationOptions options)
    {
        var variants = options.Settings.Get(Members).Items.Select(DensityVariant.Parse).DistinctBy(variant => variant.Name).ToList();
        var count = sample.Training.Length;
        var trial = sample.Part(0, count - (int)(count * options.Settings.Get(Holdout)), count);
        var whole = sample.Part(0, count, count);
        return Computation
            .Map(variants, (variant, cancellation) => Computation.Attempt(() => Try(variant, trial, whole, options)).Run(cancellation))
            .Select(outcomes => Conclude([.. variants.Zip(outcomes)], trial, whole))
            .Select(fit => fit with { Settings = ReturnScale.Of(sample, options.Settings).Choices });
    }

    private static bool CanBeMember(string name) => DensityVariant.Parse(name).Model is not (PoolModel or RateModel);

    private static ReturnModel ModelOf(Fit member) => (ReturnModel)Catalog.Find(member.Model);

    private static IEnumerable<Fit> FitsOf(Fit pool) => pool.Diagnostics.To<PoolDiagnostics>().Members.Select(member => member.Fit);

    private static IDensityFilter FilterBefore(int step, Fit member, ReturnSample sample)
    {
        var filter = ModelOf(member).CreateFirstFilter(member, sample);
        filter.Advance(sample, FirstScored(member, sample), step);
        return filter;
    }

    private static Computation<Candidate> Try(DensityVariant variant, ReturnSample trial, ReturnSample whole, CalibrationOptions pool)
    {
        var settings = new SettingValues(pool.Settings.Resolve(ReturnScale.Settings)).With(variant.Settings);
        var (model, options) = (variant.Model, new CalibrationOptions { Settings = settings, Seed = pool.Seed });
        var early = model.Train(trial.Part(0, trial.FirstTest, trial.FirstTest), options);
        return Computation.Both(early, model.Train(whole, options)).Select(fits =>
        {
            var scores = model.CreateFilter(fits.First).Advance(trial, trial.FirstTest, trial.Count);
            return fits.Second.Sound
                ? new Candidate(fits.Second with { Model = model.Id }, scores)
                : throw new InputException($"Its fit failed its checks. {string.Join(' ', fits.Second.Warnings.Take(1))}");
        });
    }

    private static Fit Conclude(List<(DensityVariant Variant, Outcome<Candidate> Outcome)> tried, ReturnSample trial, ReturnSample whole)
    {
        var kept = tried.Where(member => member.Outcome.Value is not null)
            .Select(member => (member.Variant.Name, Trial: member.Outcome.Value!))
            .ToList();
        if (kept is [])
        {
            throw new InputException($"No member of the pool could be fitted. {tried[0].Variant.Name}: {tried[0].Outcome.Refusal}");
        }

        var weights = PoolWeights.Learn([.. kept.Select(member => member.Trial.HoldoutScores)]);
        var members = kept.ConvertAll(member => new PoolMember(member.Name, member.Trial.HoldoutScores.Average(), member.Trial.Fit));
        var start = members.Max(member => FirstScored(member.Fit, whole));
        double[][] inSample = [.. members.Select(member => FilterBefore(start, member.Fit, whole).Advance(whole, start, whole.Count))];
        return new Fit
        {
            Observations = whole.Count - start,
            Parameters = new Dictionary<string, ParameterValue> { [Weight.Name] = weights },
            Warnings =
            [
                .. from member in tried
                   where member.Outcome.Refusal is not null
                   select $"{member.Variant.Name} is left out of the pool. {member.Outcome.Refusal}",
            ],
            LogLikelihood = PoolWeights.Mix(weights, inSample).Sum(),
            FreeParameters = members.Sum(member => member.Fit.FreeParameters) + members.Count - 1,
            State = Json.ToElement(members.Select(member => member.Fit.State)),
            Diagnostics = Json.ToElement(new PoolDiagnostics(trial.Test.Length, members)),
        };
    }

    internal sealed record Candidate(Fit Fit, double[] HoldoutScores);
}
