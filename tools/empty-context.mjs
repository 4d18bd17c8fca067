// With this context, `beanboot properties --all` lists nothing but beanboot's own settings.
import { createContext } from 'beanboot';

export const context = createContext();
