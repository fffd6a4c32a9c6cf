using System.CommandLine;
using System.CommandLine.Parsing;
using CalGrid.Client.Output;
using CalGrid.Grains;
using CalGrid.Numerics;
using CalGrid.Numerics.Models;

namespace CalGrid.Client.Commands;

/// <summary>The exit codes of every command.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int WorkFailed = 1;
    public const int BadInput = 2;
}

/// <summary>The calgrid tool: parses the arguments, runs the command, and turns what goes wrong into a message and an exit code.</summary>
internal static class CommandLine
{
    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            arguments = arguments is [] or ["help", ..] ? [.. arguments.Skip(1), "--help"] : arguments;
            var parsed = CommandList.Build(terminal, arguments)
                .Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
            CheckUsage(parsed);
            var settings = new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = cancellation.CanBeCanceled ? null : Silo.SiloCommand.StopTimeout,
            };
            return await parsed.InvokeAsync(settings, cancellation);
        }
        catch (InputException mistake)
        {
            terminal.Fail(mistake.Message);
            return ExitCode.BadInput;
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or InvalidDataException || Patience.IsTransient(error))
        {
            terminal.Fail(error.Message);
            return ExitCode.WorkFailed;
        }
        catch (OperationCanceledException)
        {
            terminal.Say("Interrupted.");
            return ExitCode.WorkFailed;
        }
        catch (Exception defect)
        {
            terminal.Fail($"CalGrid met a defect of its own. Please report it with this text.{Environment.NewLine}{defect}");
            return ExitCode.WorkFailed;
        }
        finally
        {
            await terminal.Out.FlushAsync(CancellationToken.None);
        }
    }

    private static void CheckUsage(ParseResult parsed)
    {
        // Without this a misspelt option would be taken for the name of a file.
        var command = parsed.CommandResult.Command;
        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [[not '-', ..] word, ..])
        {
            throw Spelling.Unknown("command", word, command.Subcommands.Select(known => known.Name));
        }

        var values = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value);
        if (values.Concat(parsed.UnmatchedTokens).FirstOrDefault(value => value.StartsWith("--", StringComparison.Ordinal)) is { } stray)
        {
            throw UnknownOption(stray.Split('=')[0], command);
        }

        if (command.Arguments is [{ Name: "FILE" }] && values.FirstOrDefault(IsModelWithoutFile) is { } model)
        {
            throw new InputException($"'{model}' is a model, and no file. Join models with commas, as in --model A,{model}.");
        }

        if (parsed.Errors is [var first, ..] && parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            var path = parsed.Tokens.Where(token => token.Type == TokenType.Command).Select(token => token.Value);
            throw new InputException($"{first.Message} See '{string.Join(' ', ["calgrid", .. path, "--help"])}'.");
        }
    }

    private static bool IsModelWithoutFile(string word) => !Path.Exists(word) && Catalog.All.Any(model => model.Id == word);

    private static InputException UnknownOption(string name, Command command)
    {
        List<string> known = [.. command.Options.Select(option => option.Name), "--help"];
        var word = name[2..];
        var way = Catalog.All.Any(model => model.Settings.Any(setting => setting.Name == word)) ? "--set"
            : word == "volatility" || Catalog.All.Any(model => model.Parameters.Any(parameter => parameter.Name == word)) ? "--param"
            : null;
        return way is not null && known.Contains(way)
            ? new($"Unknown option '{name}'. Give a model's own values with {way} NAME=VALUE; 'calgrid models ID' lists their names.")
            : Spelling.Unknown("option", name, known);
    }
}
