using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid backtest</c>.</summary>
internal static class BacktestCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var quotes = new QuoteOptions();
        var files = new Argument<string[]>("FILE") { Description = "Closes, or quotes of many dates.", Arity = ArgumentArity.OneOrMore };
        var models = Flags.Words("--model", "ID,...", "Density models, or models of option quotes.", required: true);
        var instrument = Flags.Word("--instrument", "ID", "Names the instrument, or picks one symbol.");
        var from = Flags.Date("--from", "The first day to use.");
        var to = Flags.Date("--to", "The last day to use.");
        var rebalance = Flags.Integer(
            "--rebalance-days", $"For quotes: days for which a hedge is held. Default: {BacktestRequest.DefaultRebalanceDays}.");

        var windows = new WindowOptions();
        return Commands.Create(
            "backtest",
            terminal,
            common,
            [
                files, models, instrument, from, to, .. windows.All, rebalance,
                .. quotes.ForMarket, .. quotes.Curve.All, .. common.Reading.ForData, .. common.ForModels,
            ],
            session => session.RunAsync(windows.Apply(
                session,
                new BacktestRequest(session.ReadInstruments(session.Get(files)!, session.Get(instrument)), session.Get(models)!)
                {
                    Settings = common.SettingsOf(session.Parsed),
                    Parameters = common.ParametersOf(session.Parsed),
                    From = session.Get(from),
                    To = session.Get(to),
                    Rate = session.Get(quotes.Rate),
                    Curve = quotes.Curve.Of(session),
                    Dividend = session.Get(quotes.Dividend),
                    Exercise = session.Get(quotes.Exercise),
                    RebalanceDays = session.Get(rebalance) ?? BacktestRequest.DefaultRebalanceDays,
                    Seed = common.SeedOf(session.Parsed),
                })));
    }

    /// <summary>The options of density models.</summary>
    private sealed class WindowOptions
    {
        private readonly Option<DateOnly?> _testFrom = Flags.Date("--test-from", "The first day to forecast. Default: after one window.");
        private readonly Option<int?> _window = Flags.Integer("--window", $"Returns of a fit. Default: {BacktestRequest.DefaultWindow}.");
        private readonly Option<bool> _expanding = Flags.Switch("--expanding", "Fit all the returns so far, and not a moving window.");
        private readonly Option<int?> _refit = Flags.Integer("--refit", $"Steps between fits. Default: {BacktestRequest.DefaultRefit}.");
        private readonly Option<double[]> _confidence = Flags.Numbers("--confidence", "Levels of value at risk. Default: 0.975,0.99.");
        private readonly Option<int[]> _only = Flags.Integers("--only-windows", "Run these windows alone, such as those that failed.");

        public IEnumerable<Option> All => [_testFrom, _window, _expanding, _refit, _confidence, _only];

        public BacktestRequest Apply(Session session, BacktestRequest request) => request with
        {
            TestFrom = session.Get(_testFrom),
            Window = session.Get(_window) ?? request.Window,
            Expanding = session.Get(_expanding),
            Refit = session.Get(_refit) ?? request.Refit,
            Confidence = session.Get(_confidence) is [_, ..] levels ? levels : request.Confidence,
            OnlyWindows = session.Get(_only) is [_, ..] numbers ? numbers : null,
        };
    }
}
