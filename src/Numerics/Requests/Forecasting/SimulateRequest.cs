using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Numerics.Requests;

/// <summary>Draws real-world paths of a model, from an instrument's stored fit or from given parameters.</summary>
/// <param name="Model">The model's id.</param>
public sealed record SimulateRequest(string Model) : Request<SimulateResult>
{
    // The answer is held in memory whole.
    private const int MostValues = 5_000_000;
    private const int MostLightValues = 1_000_000;
    private const double SpotWithoutFit = 100;

    private static readonly DateTime DayWithoutFit = new(2000, 1, 3);
    private static readonly Setting<int> Paths = Setting.Integer("paths", 1, 1, MostValues, "Paths to draw.");
    private static readonly Setting<int> Steps = Setting.Integer("steps", 252, 1, MostValues, "Steps, or trades, of each path.");

    /// <summary>The instrument whose fit gives the parameters and the starting state; null if the request gives the parameters.</summary>
    public string? Instrument { get; init; }

    /// <summary>The fit's version; by default the current one.</summary>
    public int? Version { get; init; }

    /// <summary>Parameters by name. They replace those of a fit.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>
    /// The model's settings, and also <c>paths</c> (1 by default) and <c>steps</c> (252), the steps or trades of each path.
    /// </summary>
    [JsonConverter(typeof(SettingsConverter))]
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The price at the start; by default that of the fit, or 100 without one.</summary>
    public double? Spot { get; init; }

    /// <summary>The seed of every random number.</summary>
    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

    private int PathCount => new SettingValues(Settings).Get(Paths);

    private int StepCount => new SettingValues(Settings).Get(Steps);

    private Dictionary<string, string> ModelSettings => Settings.ExceptBy([Paths.Name, Steps.Name], setting => setting.Key).ToDictionary();

    internal override Request Resolve(IDataSource source)
    {
        var model = Catalog.Find(Model);
        if (model is not (IPathModel or TradeModel or RateModel))
        {
            var able = Catalog.All.Where(other => other is IPathModel or TradeModel or RateModel).Select(other => other.Id);
            throw new InputException($"{model.Id} does not simulate paths. These do: {string.Join(", ", able)}.");
        }

        if ((long)PathCount * StepCount > MostValues)
        {
            throw new InputException(
                $"{PathCount} paths of {StepCount} steps are more than the {MostValues} values of one simulation. Run several, "
                + "each with its own --seed.");
        }

        if (Instrument is null && Version is not null)
        {
            throw new InputException("A version is given, but no instrument whose fit it could be. Give --instrument.");
        }

        ModelArguments.Check([model], ModelSettings, Parameters);
        new MarketOverrides(model is RateModel ? null : Spot).Check();
        var resolved =
            this with { Model = model.Id, Version = Instrument is null ? null : source.GetFit(Instrument, model.Id, Version).Version };

        // Planning is light, and lets the model refuse its parameters before any work is queued.
        _ = resolved.Plan(source);
        return resolved;
    }

    internal override bool IsLight(IDataSource source) => PathCount * StepCount <= MostLightValues;

    internal override IReadOnlyList<WorkItem> Split() => [new(Instrument, Model, Plan)];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items) => items[0].HasAnswer
        ? items[0].Value.To<Answer>().ToResult(this)
        : new SimulateResult(Model, []) { Instrument = Instrument, Version = Version };

    private Computation<ItemResult> Plan(IDataSource source)
    {
        var model = Catalog.Find(Model);
        var fit = Instrument is null ? null : source.GetFit(Instrument, Model, Version);
        var input = ModelInput.Of(fit, ModelArguments.SettingsOf(model, ModelSettings), ModelArguments.ParametersOf(model, Parameters));
        var spot = Spot ?? (fit is null && model is not RateModel ? SpotWithoutFit : fit?.Spot);
        var process = (model as IPathModel)?.CreatePaths(input) ?? (model as RateModel)?.CreatePaths(
            input, spot ?? throw new InputException("The rate to start from is missing. Give it as a decimal with --spot."));
        var blocks = process is null ? PlanTrades((TradeModel)model, input) : PathWriter.Steps(process, PathCount, StepCount, Seed);
        var warnings = fit?.Caveats ?? [];
        return blocks.Select(done => new ItemResult { Value = Json.ToElement(new Answer(done, spot, process?.Unit ?? 1, warnings)) });
    }

    private Computation<IReadOnlyList<PathBlock>> PlanTrades(TradeModel model, ModelInput input)
    {
        // Asking for the ticks draws none, but checks the parameters.
        _ = model.CreateTicks(input, 0, new RandomStream(Seed, 0));
        return PathWriter.Trades(model, input, input.Fit?.AsOf ?? DayWithoutFit, PathCount, StepCount, Seed);
    }

    /// <summary>The paths on their way to the client, without the prices that follow from them.</summary>
    internal sealed record Answer(IReadOnlyList<PathBlock> Blocks, double? Spot, double Unit, IReadOnlyList<string> Warnings)
    {
        public SimulateResult ToResult(SimulateRequest request)
        {
            var (steps, isRate) = (request.StepCount, Catalog.Find(request.Model) is RateModel);
            List<SimulatedPath> paths =
            [
                .. from block in Blocks
                   from path in Block.Split(block.Returns.Length, steps)
                   let returns = block.Returns.Slice(path.First, steps)
                   select new SimulatedPath(
                       returns, Prices(returns, isRate), block.Times.IsEmpty ? null : block.Times.Slice(path.First, steps)),
            ];
            var overflows = paths.Exists(
                path => path.Prices?.All(isRate ? double.IsFinite : double.IsNormal) == false || !path.Returns.All(double.IsFinite));
            return new SimulateResult(request.Model, paths)
            {
                Instrument = request.Instrument,
                Version = request.Version,
                Spot = Spot,
                Warnings = overflows
                    ? [.. Warnings, "Some prices leave the range of a double. Check that the parameters are per step."]
                    : Warnings,
            };
        }

        private double[]? Prices(IEnumerable<double> returns, bool isRate)
        {
            var total = 0.0;
            return Spot is { } spot
                ? [.. returns.Select(value => total += value).Select(sum => isRate ? spot + sum : spot * Math.Exp(Unit * sum))]
                : null;
        }
    }
}
