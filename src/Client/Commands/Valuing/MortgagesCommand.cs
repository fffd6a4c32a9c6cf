using System.CommandLine;
using CalGrid.Client.Files.Rates;
using CalGrid.Client.Output;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid mortgages</c>.</summary>
internal sealed class MortgagesCommand
{
    private readonly Argument<string> _file = new("FILE")
    {
        Description = "Pools, with columns pool, coupon, wac, months, age, and oas or price.",
    };
    private readonly Option<double?> _oas =
        Flags.Number("--oas", "The spread, as a decimal, of a pool that gives neither one nor a price.");
    private readonly Option<bool> _accurate =
        Flags.Switch("--accurate", "Show an exact or simulated value too; short for --set accurate=auto.");
    private readonly Option<bool> _nonTraded = Flags.Switch("--non-traded", "Add the risk from prepayment speed, volatility and spread.");
    private readonly Option<string?> _cashFlows = Flags.Word(
        "--cash-flows", "FILE", "Flows in place of the prepayment model, with columns pool, shock, month and cash flow.");

    private readonly Option<string?> _shockRates =
        Flags.Word("--shock-rates", "FILE.csv", "Write the rates of each shock, to make such flows from.");

    public static Command Build(Terminal terminal) => new MortgagesCommand().Create(terminal);

    private Command Create(Terminal terminal)
    {
        var common = new CommonOptions();
        var model = new CurveModelOptions(common);
        return Commands.Create(
            "mortgages",
            terminal,
            common,
            [_file, _oas, _accurate, _nonTraded, _cashFlows, _shockRates, .. model.All],
            session => RunAsync(session, model));
    }

    private async Task<int> RunAsync(Session session, CurveModelOptions model)
    {
        var shockRates = session.Get(_shockRates) is { } path ? session.AlsoWrite(path, _shockRates.Name) : null;
        var request = model.Complete(
            session,
            new MortgagesRequest(PoolsOf(session)) { ShockRates = shockRates is not null },
            ("oas", session.Get(_oas) is { } oas ? Text.Of(oas) : null),
            ("accurate", session.Get(_accurate) ? "auto" : null),
            ("non-traded", session.Get(_nonTraded) ? "true" : null));
        var answer = await new JobRunner(session).AnswerAsync(request);
        var result = answer as MortgagesResult;
        session.Show(answer, () => JobRunner.TablesOf(answer), result is null ? null : result.Export);
        if (result is not null)
        {
            shockRates?.Write(writer => CsvTable.Write(writer, result.ExportShockRates()));
        }

        return JobRunner.ExitCodeOf(answer);
    }

    private IReadOnlyList<MortgagePool> PoolsOf(Session session)
    {
        var pools = session.Announce(PoolFile.Read(session.CheckInput(session.Get(_file)!), session.ReadOptions));
        return session.Get(_cashFlows) is { } flows
            ? session.Announce(PoolFile.WithCashFlows(pools, session.CheckInput(flows), session.ReadOptions))
            : pools;
    }
}
