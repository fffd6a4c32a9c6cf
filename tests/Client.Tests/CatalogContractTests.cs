using System.Text.Json;
using CalGrid.Client.Files;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Tests;

/// <summary>What holds for every model of the catalog, on its own sample. A new model is tested here without a line being added.</summary>
public sealed class CatalogContractTests(CatalogContractTests.SharedGrid shared) : IClassFixture<CatalogContractTests.SharedGrid>
{
    // Small searches and simulations, for the models that have these settings.
    private static readonly Dictionary<string, string> Quick = new()
    {
        ["starts"] = "4",
        ["experts"] = "2",
        ["lags"] = "1",
        ["paths"] = "2000",
        ["steps"] = "40",
        ["nodes"] = "41",
        ["members"] = "garch,gaussian",
    };

    public static TheoryData<string> Models => [.. Catalog.Models.Select(model => model.Id)];

    [Theory]
    [MemberData(nameof(Models))]
    public async Task AModel_KeepsTheContract(string id)
    {
        var (info, runner) = (Catalog.Find(id).Info, new LocalRunner());
        var data = Shortened(MarketFile.Read(Repository.Sample(info.Sample), null, _ => { })[0].Data);
        var request = new CalibrateRequest([new(id, runner.AddDataset(data))], [id])
        {
            Settings = Quick.Where(quick => info.Settings.Any(setting => setting.Name == quick.Key)).ToDictionary(),
            Rate = info.Data == DataKind.RateQuotes ? 0.03 : null,
            Seed = 11,
        };
        shared.Grid.AddDataset(data);

        // Two runs from one seed: in the plain loop, and through shards that are stored and read back.
        var (local, onGrid) = (runner.Run(request), await shared.Grid.RunAsync(request));
        Assert.Empty(local.Failures);
        Assert.Equal(TextOf(local), TextOf(onGrid with { Job = null }));
        var fit = local.Fits[^1];
        Assert.All(fit.Parameters.SelectMany(own => own.Value.Flatten(own.Key)), own => Assert.True(double.IsFinite(own.Value), own.Name));
        Assert.True(double.IsFinite(fit.LogLikelihood ?? fit.Rmse ?? 0));

        var stored = (await shared.Tool.RunAsync($"fits show --instrument {id} --model {id} --json --report", shared.Report)).Expect(0);
        Assert.Equal(JsonSerializer.Serialize(fit, Json.Document).Trim(), stored.Out.Trim());
        Assert.Contains("<svg", File.ReadAllText(shared.Report));
        Assert.DoesNotContain("NaN", File.ReadAllText(shared.Report));
        await CheckUsesAsync(info, runner, fit);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public async Task AModel_HasHelpForAllThatItDeclares(string id)
    {
        var (info, page) = (Catalog.Find(id).Info, (await shared.Tool.RunAsync($"models {id}")).Expect(0).Out);

        Assert.Contains($"samples/{info.Sample}", page);
        Assert.All(info.Settings.Select(own => own.Help).Concat(info.Parameters.Select(own => own.Help)), help =>
        {
            Assert.EndsWith(".", help);
            Assert.Contains(help, page);
        });
    }

    private static string TextOf<T>(T value) => JsonSerializer.Serialize(value, Json.Exact);

    private static MarketData Shortened(MarketData data) =>
        data is Series { Values.Length: > 500 } series && series.Values.Length / 8 is var first
            ? new Series(series.Times.Slice(first, 400), series.Values.Slice(first, 400), series.Measure)
            : data;

    private static IEnumerable<OptionTerms> ContractsOf(ModelInfo info, double spot)
    {
        var maturity = info.Data == DataKind.Trades ? 1e-4 : 0.1;
        return
            from kind in info.Contracts.Intersect([ContractKind.European, ContractKind.American, ContractKind.Barrier])
            from share in new[] { 0.97, 1, 1.04 }
            from type in Enum.GetValues<OptionType>()
            select new OptionTerms(share * spot, maturity)
            {
                Type = type,
                Exercise = kind == ContractKind.American ? ExerciseStyle.American : ExerciseStyle.European,
                Exotic =
                    kind == ContractKind.Barrier
                        ? new()
                        {
                            Payoff = PayoffKind.DownAndOut,
                            Barrier = 0.95 * spot,
                            Every = maturity / 4,
                        }
                        : null,
            };
    }

    private static void CheckBounds(OptionPrice price, PriceSource source)
    {
        var market = new ForwardCurve(source.Spot, source.Curve).At(price.Maturity);
        var bounds = PriceBounds.Of(new Contract(price.Strike, price.Maturity, price.Type, price.Exercise), market);
        var slack = (1e-9 * source.Spot) + (4 * (price.StandardError ?? 0));
        Assert.InRange(price.Price.Value, price.Exotic is null ? bounds.Lower - slack : 0, bounds.Upper + slack);
        Assert.True(price.Delta is not null || price.Warnings.Count > 0, $"{price}");
    }

    // The runner uses the fit as it was made, and the grid as it was stored.
    private async Task CheckUsesAsync(ModelInfo info, LocalRunner runner, Fit fit)
    {
        async Task<TResult> SameAsync<TResult>(Request<TResult> request)
            where TResult : Result
        {
            var local = runner.Run(request);
            Assert.Empty(local.Failures);
            Assert.Equal(TextOf(local), TextOf<TResult>(await shared.Grid.RunAsync(request) with { Job = null }));
            Assert.DoesNotContain("NaN", TextOf(local));
            return local;
        }

        if (info.Capabilities.Contains("forecast"))
        {
            await SameAsync(new ForecastRequest(info.Id, info.Id));
        }

        if (info.Capabilities.Contains("simulate"))
        {
            await SameAsync(new SimulateRequest(info.Id) { Instrument = info.Id });
        }

        if (Catalog.Of(fit) is IPricingModel)
        {
            var result = await SameAsync(new PriceRequest([info.Id], [.. ContractsOf(info, fit.Spot.Value)]) { Instrument = info.Id });
            Assert.All(result.Prices, price => CheckBounds(price, result.Sources[0]));
        }
    }

    public sealed class SharedGrid : IAsyncLifetime
    {
        internal Tool Tool { get; } = new();

        internal string Report => Tool.Folder.PathOf("fit.html");

        internal GridClient Grid => field ??= GridClient.Embedded(Tool.Store, threads: 2);

        public ValueTask InitializeAsync() => ValueTask.CompletedTask;

        public async ValueTask DisposeAsync()
        {
            await Grid.DisposeAsync();
            Tool.Dispose();
        }
    }
}
