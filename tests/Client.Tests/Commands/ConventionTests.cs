using System.Text.RegularExpressions;

namespace CalGrid.Client.Tests.Commands;

/// <summary>What holds alike in every command. All the cases read one store.</summary>
public sealed partial class ConventionTests(ConventionTests.Fitted store) : IClassFixture<ConventionTests.Fitted>
{
    private const string Contract = "--strike 1.25 --maturity 0.02 --rate 0.04";

    private Tool Tool => store.Tool;

    [Theory]
    [InlineData("fits list")]
    [InlineData("fits export")]
    [InlineData("jobs list")]
    [InlineData("models")]
    [InlineData("models garch")]
    [InlineData("prune --jobs 3650d")]
    [InlineData("forecast --instrument X --model garch --steps 2 --paths 1000")]
    [InlineData($"price --instrument X --model garch {Contract} --paths 1000")]
    [InlineData($"hedge --instrument X --model garch {Contract} --paths 1000")]
    public async Task TheHeadingsOfAFile_AreTheNamesOfJsonMembers(string command)
    {
        var path = Tool.Folder.PathOf("out.csv");

        (await Tool.RunAsync($"{command} --out", path)).Expect(0);

        Assert.All(File.ReadLines(path).First().Split(','), heading => Assert.Matches(Member(), heading));
    }

    [Theory]
    [InlineData("forecast --instrument X --model garch --steps 2")]
    [InlineData("simulate --instrument X --model garch --steps 2")]
    [InlineData($"price --instrument X --model garch {Contract}")]
    [InlineData($"hedge --instrument X --model garch {Contract}")]
    public async Task Paths_AreAFlagOrASetting(string command)
    {
        async Task<string> AnswerAsync(string flag) => (await Tool.RunAsync($"{command} {flag} --json")).Expect(0).Out;

        Assert.Equal(await AnswerAsync("--paths 1000"), await AnswerAsync("--set paths=1000"));
        Assert.NotEqual(await AnswerAsync("--paths 1000"), await AnswerAsync("--set paths=1100"));
        Assert.Contains("not both", (await Tool.RunAsync($"{command} --paths 1000 --set paths=1100")).Expect(2).Error);
    }

    [Fact]
    public void ACalibration_TakesAModelWithSettings_AndWarnsOfAnIdleRate()
    {
        var settings = store.Calibration.Json["fits"][0]["settings"];

        Assert.Equal(("nig", false), ((string)settings["shocks"], (bool)settings["profiles"]));
        Assert.Contains("a fit to a history ignores them", store.Calibration.Error);
    }

    [Fact]
    public async Task ARefusedContract_KeepsItsRow()
    {
        var run = (await Tool.RunAsync($"price --instrument X --model garch {Contract} --exercise american --json")).Expect(1);

        var row = Assert.Single(run.Json["prices"].AsArray());
        Assert.Equal("failed", (string)run.Json["status"]);
        Assert.Null(row["price"]);
        Assert.Contains("does not price american", (string)row["warnings"][0]);
    }

    [Fact]
    public async Task APosition_ComesBackWithItsNameAndRow()
    {
        var book = Tool.Folder.Write("book.csv", "id,instrument,type,quantity", "t1,X,underlying,5");

        var position = (await Tool.RunAsync("risk --json", book)).Expect(0).Json["positions"][0];

        Assert.Equal(("t1", 2), ((string)position["name"], (int)position["row"]));
    }

    [Theory]
    [InlineData("calibrate a.csv --model garch hme", "Join models with commas")]
    [InlineData("price --model black-scholes --volatility 0.2", "with --param NAME=VALUE")]
    [InlineData("price --model tri --steps 20", "with --set NAME=VALUE")]
    [InlineData($"price --instrument X --model garch {Contract} --expiry 2027-06-18", "--expiry says how to read the file")]
    [InlineData($"price --instrument X --model garch {Contract} --param alpha=0.1,0.2", "comes only from a fit")]
    [InlineData("forecast --instrument X --model garch --horizon 10", "days (30d), years (0.5y)")]
    [InlineData("forecast --instrument X --model garch --set shocks=t", "only 'paths' can be set")]
    public async Task AUsualMistake_GetsItsOwnAdvice(string command, string advice) =>
        Assert.Contains(advice, (await Tool.RunAsync(command)).Expect(2).Error);

    [Fact]
    public async Task Help_IsAlsoACommand() => Assert.Contains("--strike", (await Tests.Tool.RunAsync(["help", "price"])).Expect(0).Out);

    [GeneratedRegex(@"^[a-z][A-Za-z0-9]*(\(.+\)|\[.+\])?$")]
    private static partial Regex Member();

    public sealed class Fitted : IAsyncLifetime
    {
        internal Tool Tool { get; } = new();

        internal ToolRun Calibration { get; private set; }

        public async ValueTask InitializeAsync() => Calibration = (await Tool.RunAsync(
            "calibrate --instrument X --model garch:shocks=nig --from 2021-01-01 --rate 0.04 --json",
            Repository.Sample("gbpusd_daily.csv"))).Expect(0);

        public ValueTask DisposeAsync()
        {
            Tool.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
