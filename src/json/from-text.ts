// Values from JSON that is not on the tape, such as a row of another table, with all their text.
import { Held, type Kind } from './held.js';
import { JsonObject, type Member } from './object.js';
import { writeText } from './output.js';
import { List, NumberText, type Value } from './value.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[^,:[\]{}]+|[[\]{}]/g;

/** A string whose escapes are spelled in its own way. */
class StringText extends Held {
  constructor(private readonly json: string) {
    super();
  }

  kind(): Kind {
    return 'string';
  }

  write(): void {
    writeText(this.json);
  }

  toPlain(): string {
    return JSON.parse(this.json);
  }

  place(): undefined {
    return undefined;
  }
}

/** The text must be valid and compact. */
export function valueOfText(json: string): Value {
  if (json[0] !== '{' && json[0] !== '[') return scalarOf(json);
  const tokens = json.match(TOKEN) as string[];
  let next = 0;
  const read = (): Value => {
    const token = tokens[next++];
    if (token !== '[' && token !== '{') return scalarOf(token);
    const members: Member[] = [];
    while (tokens[next] !== ']' && tokens[next] !== '}')
      members.push({ name: token === '{' ? JSON.parse(tokens[next++]) : '', value: read() });
    next++;
    return token === '{' ? JsonObject.ofMembers(members) : new List(members.map(({ value }) => value));
  };
  return read();
}

function scalarOf(json: string): Value {
  if (json[0] === '"') return json.includes('\\') ? new StringText(json) : json.slice(1, -1);
  return json === 'null' ? null : json === 'true' || json === 'false' ? json === 'true' : new NumberText(json);
}
