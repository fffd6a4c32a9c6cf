using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Commands;

/// <summary>Makes options whose mistakes are explained alike in every command.</summary>
internal static class Flags
{
    public static Option<string?> Word(string name, string valueName, string help, bool required = false) =>
        new(name) { Description = help, HelpName = valueName, Required = required };

    public static Option<bool> Switch(string name, string help) => new(name) { Description = help, Arity = ArgumentArity.Zero };

    public static Option<DateOnly?> Date(string name, string help) => Parsed(name, "DATE", help, "a date such as 2024-11-29", Text.ToDate);

    public static Option<double?> Number(string name, string help) => Parsed(name, "X", help, "a number", text => Text.ToNumber(text));

    public static Option<int?> Integer(string name, string help, int minimum = 1, int maximum = int.MaxValue) => Parsed<int>(
        name,
        "N",
        help,
        maximum == int.MaxValue ? $"a whole number of at least {minimum}" : $"a whole number from {minimum} to {maximum}",
        text => int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= minimum && value <= maximum ? value : null);

    /// <summary>One member of an enum, spelt in kebab case.</summary>
    /// <param name="valueName">Stands for the choices where they are too many for the margin; the help then lists them.</param>
    /// <param name="only">The members allowed; by default all.</param>
    public static Option<TChoice?> Choice<TChoice>(string name, string help, string? valueName = null, TChoice[]? only = null)
        where TChoice : struct, Enum
    {
        var choices = Json.Choices(only);
        var listed = valueName is null ? help : $"One of {string.Join(", ", choices.Keys)}. {help}";
        return Parsed<TChoice>(name, valueName ?? string.Join('|', choices.Keys), listed, string.Join(" or ", choices.Keys), text =>
            choices.TryGetValue(text, out var choice) ? choice : null);
    }

    /// <summary>Words separated by commas; the option may be repeated.</summary>
    public static Option<string[]> Words(string name, string valueName, string help, bool required = false) =>
        new(name) { Description = help, HelpName = valueName, Required = required, CustomParser = result => [.. Items(result)] };

    /// <summary>Numbers separated by commas; the option may be repeated.</summary>
    public static Option<double[]> Numbers(string name, string help) => new(name)
    {
        Description = help,
        HelpName = "X,...",
        CustomParser = result => [.. Items(result).Select(text => Text.ToNumber(text) ?? Refuse(result, name, "numbers", text, 0.0))],
    };

    /// <summary>Whole numbers separated by commas; the option may be repeated.</summary>
    public static Option<int[]> Integers(string name, string help) => new(name)
    {
        Description = help,
        HelpName = "N,...",
        CustomParser = result =>
        [
            .. Items(result).Select(text =>
                int.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : Refuse(result, name, "whole numbers", text, 0)),
        ],
    };

    /// <summary>An option with one value.</summary>
    /// <param name="expected">What a value looks like, for the message: "a number".</param>
    /// <param name="parse">Gives null for text that is not a value.</param>
    public static Option<T?> Parsed<T>(string name, string valueName, string help, string expected, Func<string, T?> parse)
        where T : struct => new(name)
        {
            Description = help,
            HelpName = valueName,
            CustomParser = result => parse(result.Tokens[0].Value) ?? Refuse<T?>(result, name, expected, result.Tokens[0].Value, null),
        };

    private static IEnumerable<string> Items(ArgumentResult result) =>
        result.Tokens.SelectMany(token => token.Value.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));

    private static T Refuse<T>(ArgumentResult result, string name, string expected, string text, T placeholder)
    {
        result.AddError($"{name} takes {expected}, but was given '{text}'.");
        return placeholder;
    }
}
