using System.Collections.Frozen;

namespace CalGrid.Client.Files.Parsing;

/// <summary>The words of a date in the main European languages, without accents.</summary>
internal static class CalendarWords
{
    private const int ShortestName = 3;

    private static readonly string[] Months =
    [
        "january januar janner janvier enero gennaio janeiro januari styczen stycznia январь января",
        "february februar fevrier febrero febbraio fevereiro februari luty lutego февраль февраля",
        "march marz maerz mrz mars marzo marco maart mrt marzec marca март марта",
        "april avril abril aprile kwiecien kwietnia апрель апреля",
        "may mai mayo maggio maio mei maj maja май мая",
        "june juni juin junio giugno junho czerwiec czerwca июнь июня",
        "july juli juillet julio luglio julho lipiec lipca июль июля",
        "august aout agosto augustus augusti sierpien sierpnia август августа",
        "september septembre septiembre settembre setembro wrzesien wrzesnia сентябрь сентября",
        "october oktober octobre octubre ottobre outubro pazdziernik pazdziernika октябрь октября",
        "november novembre noviembre novembro listopad listopada ноябрь ноября",
        "december dezember decembre diciembre dicembre dezembro grudzien grudnia декабрь декабря",
    ];

    // Every beginning of a name that belongs to one month alone.
    private static readonly FrozenDictionary<string, int> MonthOfName = (
        from month in Months.Index()
        from name in month.Item.Split(' ')
        from length in Enumerable.Range(ShortestName, name.Length - ShortestName + 1)
        group month.Index + 1 by name[..length] into months
        where months.Distinct().Count() == 1
        select months).ToFrozenDictionary(months => months.Key, months => months.First());

    private static readonly FrozenSet<string> Fillers = (
        "monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun "
        + "montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa so "
        + "lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miercoles jueves viernes sabado domingo "
        + "lunedi martedi mercoledi giovedi venerdi sabato domenica st nd rd th er of at de um t m г 年 月 日 년 월 일").Split(' ').ToFrozenSet();

    /// <summary>From 1; zero for a word that is no month.</summary>
    public static int MonthOf(string key) => MonthOfName.GetValueOrDefault(key);

    /// <summary>Whether a word, such as a weekday, adds nothing to the date.</summary>
    public static bool IsFiller(string key) => Fillers.Contains(key);
}
